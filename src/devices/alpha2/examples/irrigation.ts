export const irrigation = {
  name: 'Irrigation',
  kind: 'alpha2',
  description: 'A field that is watered from a tank. It reports every hour, and at once when the pressure fails.',
  screens: [
    {
      name: 'status',
      example: ['VALVE   OPEN', 'SOIL    31 %', 'TANK    84 %', 'USED  412 m3'],
      fields: {
        valve: { label: 'Valve', row: 1, columns: [7, 12], type: 'state', states: ['OPEN', 'SHUT'] },
        soil: { label: 'Soil moisture', row: 2, columns: [6, 10], type: 'number', unit: '%' },
        tank: { label: 'Tank', row: 3, columns: [6, 10], type: 'number', unit: '%' },
        used: { label: 'Water used', row: 4, columns: [5, 9], type: 'number', unit: 'm³' },
      },
    },
    {
      name: 'fault',
      example: ['WATER FAULT', 'NO PRESSURE', 'TANK    84 %', 'CHECK FILTER'],
      fields: { tank: { row: 3, columns: [6, 10], type: 'number', unit: '%' } },
    },
  ],
  alarms: [
    { name: 'No water pressure', type: 'screen', screen: 'fault', clearedBy: ['status'] },
    { name: 'Tank low', type: 'below', field: 'tank', limit: 15, deadband: 5, priority: 'medium' },
    { name: 'Soil dry', type: 'below', field: 'soil', limit: 18, deadband: 4, delaySeconds: 21_600, priority: 'low' },
    { name: 'Valve left open', type: 'state', field: 'valve', is: ['OPEN'], delaySeconds: 19_800 },
    { name: 'No report', type: 'silence', minutes: 370, priority: 'low' },
  ],
  commands: [
    { name: 'Watering', type: 'bit', on: 'WATER ON', off: 'WATER OFF' },
    { name: 'Watering time', type: 'word', text: 'TIME', min: 10, max: 240, unit: 'min', repeatable: true },
  ],
};
