import { HOUR, MINUTE, SECOND } from '../../../libs/time';
import { Alarm } from '../../alarms/alarm.entity';
import { causeOfRule } from '../../alarms/rules/causes';
import type { Application } from '../../application';
import { Database } from '../../platform/database/database';
import type { DemoSite } from '../fleet';
import { OPERATOR } from '../people';
import { DISPATCHER } from '../simulation';
import type { Past, PastMessage } from './messages';

const MINUTES_TO_ACKNOWLEDGE = [2, 6, 1, 14, 3, 4, 27, 2, 8, 5, 1];
const COMMENTS = ['Engineer on the way.', null, 'Reset on site; keep an eye on it.', null, null];

/** One alarm from beginning to end, as far as it has got. */
interface PastAlarm {
  demoSite: DemoSite;
  rule: DemoSite['profile']['alarms'][number];
  raisedAt: Date;
  messages: PastMessage[];
  clearedAt: Date | null;
}

type Entry = [at: Date, kind: string, actor: string | null, text: string | null];

/** The alarms that the week's messages would have raised, each with its timeline. */
export async function addPastAlarms(server: Application, past: Past, now: number): Promise<void> {
  const database = server.get(Database);
  const pastAlarms = [...past]
    .flatMap(([demoSite, messages]) => [...faultsOf(demoSite, messages), ...silenceOf(demoSite, messages)])
    .sort((a, b) => a.raisedAt.getTime() - b.raisedAt.getTime());
  const records = pastAlarms.map((pastAlarm, index) => recordOf(pastAlarm, index, now));
  const { identifiers } = await database.repository(Alarm).insert(records.map(({ alarm }) => alarm));
  const events = records.flatMap(({ timeline }, index) =>
    timeline.map((entry): unknown[] => [identifiers[index]?.id, ...entry]),
  );
  await database.rows(
    `INSERT INTO alarm_events (alarm_id, at, kind, actor, text, annunciated)
     SELECT *, kind = 'raised' FROM unnest($1::bigint[], $2::timestamptz[], $3::text[], $4::text[], $5::text[])
       AS entry (alarm_id, at, kind, actor, text) ORDER BY at`,
    [0, 1, 2, 3, 4].map((column) => events.map((event) => event[column])),
  );
}

function faultsOf(demoSite: DemoSite, messages: PastMessage[]): PastAlarm[] {
  const rule = demoSite.profile.alarms.find(({ type }) => type === 'screen');
  if (!rule) return [];
  const pastAlarms: PastAlarm[] = [];
  for (const message of messages) {
    const open = pastAlarms.at(-1)?.clearedAt === null ? pastAlarms.at(-1) : undefined;
    if (open && message.fault) open.messages.push(message);
    else if (open) open.clearedAt = message.at;
    else if (message.fault)
      pastAlarms.push({ demoSite, rule, raisedAt: message.at, messages: [message], clearedAt: null });
  }
  return pastAlarms;
}

function silenceOf(demoSite: DemoSite, messages: PastMessage[]): PastAlarm[] {
  const rule = demoSite.profile.alarms.find((each) => each.type === 'silence');
  const last = messages.at(-1);
  if (demoSite.scenario !== 'silent' || !rule || !last) return [];
  const raisedAt = new Date(last.at.getTime() + rule.minutes * MINUTE);
  return [{ demoSite, rule, raisedAt, messages: [], clearedAt: null }];
}

function recordOf(pastAlarm: PastAlarm, index: number, now: number): { alarm: Partial<Alarm>; timeline: Entry[] } {
  const { demoSite, rule, raisedAt, messages, clearedAt } = pastAlarm;
  const later = (ms: number): Date => new Date(raisedAt.getTime() + ms);
  const unseen = demoSite.scenario === 'returned' && now - raisedAt.getTime() < HOUR;
  const wait = (MINUTES_TO_ACKNOWLEDGE[index % MINUTES_TO_ACKNOWLEDGE.length] ?? 1) * MINUTE + 7 * SECOND;
  const acknowledgedAt = unseen ? null : later(wait);
  const actor = raisedAt.getHours() >= 7 && raisedAt.getHours() < 19 ? DISPATCHER : OPERATOR;
  const closedAt = clearedAt && acknowledgedAt && (clearedAt > acknowledgedAt ? clearedAt : acknowledgedAt);
  const timeline: Entry[] = [
    [raisedAt, 'raised', null, null],
    [later(2 * SECOND), 'notice-sent', null, `E-mail to ${DISPATCHER}`],
    ...messages.slice(1).map(({ at }): Entry => [at, 'repeated', null, null]),
  ];
  if (acknowledgedAt) timeline.push([acknowledgedAt, 'acknowledged', actor, COMMENTS[index % COMMENTS.length] ?? null]);
  if (clearedAt) timeline.push([clearedAt, 'cleared', null, null]);
  const last = messages.at(-1);
  const alarm: Partial<Alarm> = {
    siteId: demoSite.site.id,
    key: causeOfRule(rule),
    name: rule.name,
    priority: rule.priority,
    ends: 'with-condition',
    state: closedAt ? 'normal' : clearedAt ? 'returned' : 'acknowledged',
    active: !clearedAt,
    round: 1,
    repeats: Math.max(0, messages.length - 1),
    text: last?.text,
    messageId: last?.messageId,
    raisedAt,
    occurredAt: last?.at ?? raisedAt,
    acknowledgedAt,
    acknowledgedBy: acknowledgedAt && actor,
    clearedAt,
    closedAt,
  };
  return { alarm, timeline };
}
