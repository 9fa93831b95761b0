import { SqlMigration } from './sql-migration';

/** What each module lets the others read. None of these views shows a secret. */
export class PublishedViews1797700050000 extends SqlMigration {
  protected readonly sql = `
    CREATE VIEW sites_view AS
      SELECT id, name, kind, profile_id, phone, "group", time_zone, created_at, last_heard_at FROM sites;
    CREATE VIEW modems_view AS SELECT id, name, address, server, enabled, number, line FROM modems;
    CREATE VIEW calls_view AS
      SELECT id, direction, purpose, site_id, modem_id, state, problem, created_at, ended_at FROM calls;
    CREATE VIEW mails_view AS
      SELECT id, purpose, recipient, message_id, state, attempts, last_error, created_at, sent_at FROM mails;
    CREATE VIEW messages_view AS
      SELECT id, direction, channel, peer, site_id, modem_id, text, body, state, meaning, incomplete, problem, at,
        created_at, sent_at, delivered_at
      FROM messages;
    CREATE VIEW outbox_view AS
      SELECT message_id, rank, modem_id, allowed_modem_ids, expires_at, resting_modem_ids, resting_until FROM outbox;
    CREATE VIEW sent_parts_view AS SELECT message_id, modem_id, sequence, total, sent_at, outcome FROM sent_parts;
    CREATE VIEW alarms_view AS
      SELECT id, site_id, key, name, priority, state, active, round, message_id, raised_at, reannunciated_at,
        acknowledged_at, unanswered_at, cleared_at, closed_at
      FROM alarms;
    CREATE VIEW alarm_events_view AS SELECT id, alarm_id, at, kind, annunciated FROM alarm_events;
    CREATE VIEW maintenance_windows_view AS
      SELECT site_id, starts_at, ends_at, begun, ended FROM maintenance_windows;
    CREATE VIEW commands_view AS
      SELECT id, site_id, carrier, state, decided_by, repeat_of, message_id, call_id, created_at, ended_at FROM commands;
  `;
}
