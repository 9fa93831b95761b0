import { SqlMigration } from './sql-migration';

export class StandingAlarms1797700030100 extends SqlMigration {
  protected readonly sql = `
    ALTER TABLE alarms ADD doubt text, ADD last_stamp timestamptz, ADD news_received_at timestamptz,
      ADD news_occurred_at timestamptz, ADD unanswered_at timestamptz;

    ALTER TABLE escalation_policies
      ADD reminder_minutes jsonb NOT NULL DEFAULT '{"critical": 1440, "high": 1440, "medium": 1440, "low": 1440}';

    ALTER TABLE escalations ALTER due_at DROP NOT NULL, ADD planned_at timestamptz, ADD told_at timestamptz,
      ADD reported_at timestamptz, ADD wake_at timestamptz, ADD held text, ADD wave integer NOT NULL DEFAULT 0,
      ADD retold integer NOT NULL DEFAULT 0, ADD comebacks integer NOT NULL DEFAULT 0,
      ADD told_cleared boolean NOT NULL DEFAULT false;

    -- An alarm whose steps had run out had no row. It gets one, so that its reminders begin.
    INSERT INTO escalations (alarm_id, pass, done_minute, due_minute)
      SELECT id, 0, CASE state WHEN 'acknowledged' THEN 0 ELSE 10080 END, 0 FROM alarms
      WHERE state IN ('unacknowledged', 'acknowledged', 'returned') ON CONFLICT DO NOTHING;
    UPDATE escalations SET told_cleared = state = 'returned', planned_at = coalesce(reannunciated_at, raised_at),
      told_at = CASE WHEN done_minute >= 0 OR pass > 0 THEN coalesce(acknowledged_at, reannunciated_at, raised_at) END
      FROM alarms WHERE alarms.id = alarm_id;
    INSERT INTO jobs (kind, lane, payload, run_at)
      SELECT 'escalate', 'escalation', jsonb_build_object('alarmId', alarm_id), 'epoch' FROM escalations ORDER BY alarm_id;

    ALTER TABLE notices ADD wave integer NOT NULL DEFAULT 0;
    ALTER TABLE dispatches ADD declined boolean NOT NULL DEFAULT false, ADD address_blamed boolean NOT NULL DEFAULT false;
    UPDATE dispatches SET address_blamed = true WHERE taken_over;

    ALTER TABLE rule_delays ADD value jsonb, ADD late boolean NOT NULL DEFAULT false;
    ALTER TABLE silence_watches ADD heard_at timestamptz;

    CREATE TABLE site_rhythms (
      site_id bigint PRIMARY KEY REFERENCES sites ON DELETE CASCADE,
      enabled boolean NOT NULL DEFAULT true,
      every_minutes integer,
      silent_minutes integer,
      -- The site's last sign of life when it was last looked at.
      learnt_from timestamptz
    );
    CALL announce_changes('site_rhythms');
  `;
}
