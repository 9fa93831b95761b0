import { SqlMigration } from './sql-migration';

/** Only a modem numbers its messages from 0 to 255. A gateway gives any text, and may take a long SMS in one piece. */
export class SmsTransports1797700052000 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE sent_parts ALTER COLUMN reference TYPE text, ADD COLUMN sms_count integer NOT NULL DEFAULT 1;
  `;
}
