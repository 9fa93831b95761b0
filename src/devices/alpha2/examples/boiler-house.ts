export const boilerHouse = {
  name: 'Boiler house',
  kind: 'alpha2',
  description: 'One weather-compensated boiler. It reports every hour, and at once when the burner locks out.',
  screens: [
    {
      name: 'status',
      example: ['BURNER    ON', 'SUPPLY  72 C', 'OUTSIDE -3 C', 'PRES 1.8 bar'],
      fields: {
        burner: { label: 'Burner', row: 1, columns: [8, 12], type: 'state', states: ['ON', 'IDLE', 'OFF'] },
        supply: { label: 'Supply', row: 2, columns: [7, 10], type: 'number', unit: '°C' },
        outside: { label: 'Outside', row: 3, columns: [8, 10], type: 'number', unit: '°C' },
        pressure: { label: 'Pressure', row: 4, columns: [5, 8], type: 'number', unit: 'bar' },
      },
    },
    {
      name: 'fault',
      example: ['BURNER FAULT', 'SUPPLY  72 C', 'NO FLAME', 'LOCKED OUT'],
      fields: { supply: { row: 2, columns: [7, 10], type: 'number', unit: '°C' } },
    },
  ],
  alarms: [
    { name: 'Burner fault', type: 'screen', screen: 'fault', clearedBy: ['status'] },
    { name: 'Overheating', type: 'above', field: 'supply', limit: 95, deadband: 5, priority: 'critical' },
    {
      name: 'Supply cold',
      type: 'below',
      field: 'supply',
      limit: 35,
      deadband: 5,
      delaySeconds: 1800,
      priority: 'medium',
    },
    { name: 'Low pressure', type: 'below', field: 'pressure', limit: 1, deadband: 0.2 },
    { name: 'High pressure', type: 'above', field: 'pressure', limit: 2.8, deadband: 0.2 },
    { name: 'No report', type: 'silence', minutes: 190, priority: 'medium' },
  ],
  commands: [
    { name: 'Heating', type: 'bit', on: 'HEAT ON', off: 'HEAT OFF' },
    { name: 'Setpoint', type: 'word', text: 'TEMP', min: 40, max: 85, unit: '°C', repeatable: true },
  ],
};
