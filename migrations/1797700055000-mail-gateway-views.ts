import { SqlMigration } from './sql-migration';

/** What the mail gateway reads of the modems and the outbox. */
export class MailGatewayViews1797700055000 extends SqlMigration {
  protected readonly sql = `
    CREATE VIEW modem_numbers_view AS
      SELECT number FROM modems WHERE number IS NOT NULL
      UNION SELECT known_number FROM modem_health WHERE known_number IS NOT NULL;
    CREATE VIEW outbox_recipients_view AS SELECT message_id, recipient FROM outbox;
  `;
}
