import { SqlMigration } from './sql-migration';

/** The roll-up for the alarm report. `src/alarms/roll-up/alarm-raisings.ts` explains it. */
export class AlarmRollUps1797700053100 extends SqlMigration {
  protected readonly sql = `
    CREATE TABLE alarm_roll_ups (
      -- The alarms whose id, divided by 1000, gives this number.
      block bigint PRIMARY KEY,
      closed_count integer NOT NULL,
      -- The ids that are left out: those of open alarms, and those that a new alarm may still get.
      live_ids bigint[] NOT NULL,
      first_at timestamptz,
      last_at timestamptz,
      raisings json NOT NULL
    );
    -- Unpacking compressed values would take longer than the rest of the report.
    ALTER TABLE alarm_roll_ups ALTER raisings SET STORAGE EXTERNAL;

    -- Each time that one of these alarms was raised or raised again, as one list for each column.
    CREATE FUNCTION pack_alarm_raisings(ids bigint[])
    RETURNS TABLE (first_at timestamptz, last_at timestamptz, raisings json) LANGUAGE sql STABLE AS $$
      SELECT min(at), max(at), json_build_object(
        'alarmIds', coalesce(array_agg(id), '{}'),
        'times', coalesce(array_agg(floor(extract(epoch FROM at) * 1000)::bigint), '{}'),
        'siteIds', coalesce(array_agg(site_id), '{}'),
        'keys', coalesce(array_agg(key), '{}'),
        'priorities', coalesce(array_agg(priority), '{}'),
        'waits', coalesce(array_agg(date_part('epoch', waited)::bigint), '{}'))
      FROM (
        SELECT id, raised_at AS at, site_id, key, priority, acknowledged_at - coalesce(reannunciated_at, raised_at) AS waited
        FROM alarms WHERE id = ANY(ids) AND round > 0
        UNION ALL
        SELECT a.id, e.at, site_id, key, priority, NULL FROM alarm_events e JOIN alarms a ON a.id = e.alarm_id
        WHERE e.alarm_id = ANY(ids) AND e.annunciated AND e.kind = 'raised-again') found
    $$;

    -- Writes each block that is missing, or in which more alarms have closed.
    CREATE FUNCTION roll_up_alarms() RETURNS void LANGUAGE plpgsql AS $$
    BEGIN
      PERFORM pg_advisory_xact_lock(hashtextextended('alarm roll-up', 0));
      WITH span AS (SELECT min(id) AS lowest, max(id) AS highest FROM alarms),
        present AS (
          SELECT id / 1000 AS block, array_agg(id) FILTER (WHERE closed_at IS NOT NULL) AS closed,
            array_agg(id) FILTER (WHERE closed_at IS NULL) AS open FROM alarms GROUP BY 1),
        outdated AS MATERIALIZED (
          SELECT block, highest, coalesce(closed, '{}') AS closed, open
          FROM span CROSS JOIN generate_series(lowest / 1000, highest / 1000) AS block
            LEFT JOIN present USING (block) LEFT JOIN alarm_roll_ups USING (block)
          WHERE closed_count IS DISTINCT FROM coalesce(cardinality(closed), 0))
      INSERT INTO alarm_roll_ups
      SELECT block, cardinality(closed), ARRAY(
          -- An unused id near the highest may belong to a transaction that has not been committed yet.
          SELECT generate_series(greatest(block * 1000, highest - 3000), block * 1000 + 999)
          UNION SELECT unnest(open) EXCEPT SELECT unnest(closed)),
        packed.* FROM outdated, pack_alarm_raisings(closed) packed
      ON CONFLICT (block) DO UPDATE SET closed_count = excluded.closed_count, live_ids = excluded.live_ids,
        first_at = excluded.first_at, last_at = excluded.last_at, raisings = excluded.raisings;
    END $$;

    -- The lock keeps a roll-up that runs at the same time from writing the removed alarms back.
    CREATE FUNCTION drop_alarm_roll_ups() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      PERFORM pg_advisory_xact_lock_shared(hashtextextended('alarm roll-up', 0));
      DELETE FROM alarm_roll_ups WHERE block IN (SELECT id / 1000 FROM removed);
      RETURN NULL;
    END $$;
    CREATE TRIGGER drop_roll_ups AFTER DELETE ON alarms REFERENCING OLD TABLE AS removed
      FOR EACH STATEMENT EXECUTE FUNCTION drop_alarm_roll_ups();

    SELECT roll_up_alarms();
  `;
}
