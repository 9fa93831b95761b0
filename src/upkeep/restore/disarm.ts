import type { Query } from '../catalogue';

const PROBLEM = 'It was under way when the backup was made, and may have gone out since. It is not sent again.';

export interface DisarmOptions {
  now: Date;
  /** Leaves the record of tried PINs as the backup has it. */
  tryPins?: boolean;
  /** Whether SITEWIRE_MODEM_PIN is set, which the database may not know of. */
  settingHasPin?: boolean;
}

/**
 * What waited when the backup was made may have happened since, so it must not happen now. This is plain SQL in the
 * restore's own transaction: no server ever sees the restored work armed, and no rule or webhook takes it for news.
 * Gives a sentence for each thing that a person should look at.
 */
export async function disarm(query: Query, { now, tryPins, settingHasPin = false }: DisarmOptions): Promise<string[]> {
  const { commands, messages, calls } = await endOutgoing(query, now);
  const isPaused = await restartAutomation(query, now);
  await restartSelfTest(query);
  const pins = tryPins ? [] : await holdPins(query, settingHasPin);
  // People may have been locked out since, and the broker has newer values than these.
  await query('DELETE FROM logins; DELETE FROM password_links; DELETE FROM mqtt_queue');
  await query(`DELETE FROM jobs WHERE kind = 'integrations:readings.recorded'`);
  return [
    commands + messages + calls > 0 &&
      `Marked unknown and not sent again: commands ${commands}, SMS ${messages}, calls ${calls}.`,
    isPaused &&
      'Automation is paused, since a rule could act on old news a second time. Check the alarms, then resume it.',
    pins.length > 0 &&
      `No PIN is sent to ${pins.join(', ')}, since it may have been refused after the backup. If such a modem shows ` +
        'as locked, enter its PIN again.',
  ].filter((sentence) => sentence !== false);
}

async function endOutgoing(query: Query, now: Date): Promise<Record<'commands' | 'messages' | 'calls', number>> {
  const commands = await query(
    `WITH ended AS (UPDATE commands SET state = 'unknown', problem = $2, ended_at = $1 WHERE ended_at IS NULL RETURNING id)
     INSERT INTO command_events (command_id, at, kind, text) SELECT id, $1, 'unknown', $2 FROM ended RETURNING id`,
    [now, PROBLEM],
  );
  // A reply that comes now may be to a command that the backup does not know.
  await query('UPDATE smr_exchanges SET listen_until = NULL WHERE listen_until IS NOT NULL');
  const messages = await query(
    `WITH removed AS (DELETE FROM outbox RETURNING message_id)
     UPDATE messages SET state = 'unknown', problem = $1 FROM removed WHERE id = message_id RETURNING id`,
    [PROBLEM],
  );
  await query(`DELETE FROM notices WHERE dispatch_id IS NULL AND channel <> 'email'`);
  const calls = await query(
    `UPDATE calls SET state = 'unknown', problem = $2, ended_at = $1 WHERE ended_at IS NULL RETURNING id`,
    [now, PROBLEM],
  );
  return { commands: commands.length, messages: messages.length, calls: calls.length };
}

/** Schedules count from now. Tells whether it paused automation, for news that has yet to become an alarm. */
async function restartAutomation(query: Query, now: Date): Promise<boolean> {
  await query(`DELETE FROM jobs WHERE kind IN ('run-schedule', 'run-rule') OR lane = 'automation-events'`);
  await query('UPDATE schedules SET done_until = greatest(done_until, $1)', [now]);
  const paused = await query(
    `INSERT INTO preferences SELECT 'automation', $1::jsonb WHERE EXISTS (SELECT FROM rules WHERE enabled)
       AND (EXISTS (SELECT FROM rule_delays) OR EXISTS (SELECT FROM jobs WHERE kind IN ('read-pdu', 'read-message', 'read-call')))
     ON CONFLICT (name) DO UPDATE SET value = excluded.value RETURNING name`,
    [JSON.stringify({ paused: true, changedBy: 'A restore', changedAt: now })],
  );
  return paused.length > 0;
}

/** A test that was running has lost its SMS, and would be a false miss. The timetable counts from its next look. */
async function restartSelfTest(query: Query): Promise<void> {
  await query(`UPDATE self_tests SET state = 'cancelled', note = 'A backup was restored.' WHERE state = 'running'`);
  await query('UPDATE self_test_timetable SET looked_at = NULL');
}

/** A mark that no key made blocks every PIN, until the SIM is seen unlocked or a person enters the PIN again. */
async function holdPins(query: Query, settingHasPin: boolean): Promise<string[]> {
  const modems = await query<{ name: string }>(
    `UPDATE modems SET tried_pin = 'restored' WHERE sealed_pin IS NOT NULL OR (from_setting AND $1) RETURNING name`,
    [settingHasPin],
  );
  return modems.map(({ name }) => name);
}
