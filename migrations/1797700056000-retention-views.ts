import { SqlMigration } from './sql-migration';

/** What a module still needs of another module's rows, so that retention does not delete them. */
export class RetentionViews1797700056000 extends SqlMigration {
  protected readonly sql = `
    CREATE VIEW alarm_notices_view AS
      SELECT alarm_id, dispatch_id, message_id, call_id, mail_id
      FROM notices LEFT JOIN dispatches ON dispatches.id = dispatch_id;
    CREATE VIEW awaited_replies_view AS SELECT command_id, listen_until FROM smr_exchanges;
    CREATE VIEW displayed_messages_view AS SELECT site_id, message_id FROM displays;
    CREATE VIEW unsettled_commands_view AS
      SELECT id, message_id, call_id FROM commands WHERE ended_at IS NULL OR (state = 'unknown' AND decided_by IS NULL);
  `;
}
