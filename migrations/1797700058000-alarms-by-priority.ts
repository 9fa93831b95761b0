import { SqlMigration } from './sql-migration';

export class AlarmsByPriority1797700058000 extends SqlMigration {
  protected readonly sql = `
    CREATE INDEX alarms_by_priority ON alarms (array_position('{low,medium,high,critical}'::text[], priority), id);
  `;
}
