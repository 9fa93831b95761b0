import { SqlMigration } from './sql-migration';

export class MessagesByState1797700059000 extends SqlMigration {
  protected readonly sql = `
    CREATE INDEX messages_outgoing_state ON messages (state, id) WHERE direction = 'out';
  `;
}
