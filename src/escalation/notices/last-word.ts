import { In } from 'typeorm';
import type { Alarm } from '../../alarms/alarm.entity';
import type { Database } from '../../platform/database/database';
import { Escalation } from '../steps/escalation.entity';

/**
 * The alarms as a notice may show them. One whose "cleared" is held back is shown as present: the escalation would
 * not know that somebody has heard of its end, and would hold back the news of its return.
 */
export async function withLastWord(database: Database, alarms: Alarm[]): Promise<Alarm[]> {
  const returned = alarms.filter(({ state }) => state === 'returned').map(({ id }) => id);
  if (returned.length === 0) return alarms;
  const held = await database.repository(Escalation).findBy({ alarmId: In(returned), toldCleared: false });
  const heldIds = new Set(held.map(({ alarmId }) => alarmId));
  return alarms.map((alarm) => (heldIds.has(alarm.id) ? { ...alarm, active: true, state: 'unacknowledged' } : alarm));
}
