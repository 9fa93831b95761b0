import { SqlMigration } from './sql-migration';

export class ClockAndWrites1797700030000 extends SqlMigration {
  protected readonly sql = `
    -- When a job's wait began. Null for a time of the calendar, and for a wait whose start is not known.
    ALTER TABLE jobs ADD planned_at timestamptz;
    UPDATE jobs SET planned_at = run_at
      WHERE kind IN ('read-pdu', 'read-call', 'deliver-mail', 'send-bundle', 'take-over-notice', 'send-heartbeat');

    -- One row: the latest time that any server's clock has shown.
    CREATE TABLE latest_time (id boolean PRIMARY KEY DEFAULT true CHECK (id), at timestamptz NOT NULL);
    INSERT INTO latest_time (at) SELECT coalesce(max(worked_at), 'epoch') FROM reception;

    CREATE UNLOGGED TABLE write_probe (filler text);

    ALTER TABLE maintenance_windows ADD begun boolean NOT NULL DEFAULT false, ADD ended boolean NOT NULL DEFAULT false;
    UPDATE maintenance_windows SET ended = true WHERE ends_at <= (SELECT at FROM latest_time);
    INSERT INTO jobs (kind, lane, payload, run_at)
      SELECT 'review-maintenance', 'main', jsonb_build_object('siteId', site_id), 'epoch' FROM maintenance_windows WHERE NOT ended;

    ALTER TABLE outbox ADD extra_hours integer NOT NULL DEFAULT 0;
  `;
}
