export const pumpStation = {
  name: 'Pump station',
  kind: 'alpha2',
  description: 'A wet well with one pump. It reports every hour, and at once when the motor trips.',
  screens: [
    {
      name: 'status',
      example: ['PUMP 1   RUN', 'LEVEL  3.2 m', 'FLOW  41 l/s', 'COUNT    120'],
      fields: {
        pump: { label: 'Pump', row: 1, columns: [8, 12], type: 'state', states: ['RUN', 'STOP', 'OFF'] },
        level: { label: 'Level', row: 2, columns: [6, 10], type: 'number', unit: 'm' },
        flow: { label: 'Flow', row: 3, columns: [5, 8], type: 'number', unit: 'l/s' },
        count: { label: 'Starts', row: 4, columns: [6, 12], type: 'number' },
      },
    },
    {
      name: 'fault',
      example: ['PUMP 1 FAULT', 'LEVEL  3.2 m', 'MOTOR TRIP', 'CALL SERVICE'],
      fields: { level: { row: 2, columns: [6, 10], type: 'number', unit: 'm' } },
    },
  ],
  alarms: [
    { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] },
    { name: 'High level', type: 'above', field: 'level', limit: 4.5, deadband: 0.3, priority: 'critical' },
    { name: 'Low level', type: 'below', field: 'level', limit: 0.5, deadband: 0.2, priority: 'medium' },
    { name: 'Pump left off', type: 'state', field: 'pump', is: ['OFF'], delaySeconds: 7200, priority: 'low' },
    { name: 'No report', type: 'silence', minutes: 190, priority: 'medium' },
  ],
  commands: [
    { name: 'Pump', type: 'bit', on: 'PUMP ON', off: 'PUMP OFF' },
    { name: 'Start delay', type: 'word', text: 'DELAY', min: 0, max: 120, unit: 'min', repeatable: true },
  ],
};
