import type { Priority } from '../platform/priority';
import { Alarm, type AlarmEnding, type AlarmState } from './alarm.entity';
import type { AlarmChange, ChangeKind, Circumstances } from './alarm.events';
import { type AlarmInput, nextStanding } from './alarm-state';
import type { Remark } from './journal/alarm-journal';
import { endsAlarm, judgeFault, type SiteReport } from './site-reports';

export interface Cause {
  /** Null for Sitewire's own troubles. */
  siteId: number | null;
  key: string;
}

export interface Occurrence extends Cause, Partial<SiteReport>, Pick<Circumstances, 'mayBeOld'> {
  name: string;
  priority: Priority;
  ends?: AlarmEnding;
  detail?: string;
  text?: string;
  messageId?: number;
}

export type Clearing = { at?: Date; detail?: string } & Circumstances;

export interface StoredAlarms {
  open: Alarm[];
  /** The sites whose maintenance window is under way. */
  outOfService: Set<number>;
}

/** One line of an alarm's timeline. `alarm` has no id until the set is stored. */
export interface AlarmEntry extends Remark {
  alarm: Alarm;
  kind: string;
  /** For a change of state, which is also published. */
  change?: AlarmChange;
}

const NEW_ALARM = {
  active: true,
  repeats: 0,
  unansweredAt: null,
  reannunciatedAt: null,
  acknowledgedAt: null,
  acknowledgedBy: null,
  clearedAt: null,
  shelvedUntil: null,
  closedAt: null,
};

/**
 * Some open alarms in memory, and the only place where an alarm's state changes. It touches no database: it works on
 * copies, and lists what it has done in `entries`, which `AlarmStore` writes.
 */
export class AlarmSet {
  readonly entries: AlarmEntry[] = [];
  private readonly open = new Map<string, Alarm>();
  private readonly outOfService: Set<number>;

  constructor(
    stored: StoredAlarms,
    readonly now: Date,
  ) {
    for (const alarm of stored.open) this.open.set(nameOfCause(alarm), Object.assign(new Alarm(), alarm));
    this.outOfService = stored.outOfService;
  }

  get all(): Alarm[] {
    return [...this.open.values()];
  }

  find(cause: Cause): Alarm | undefined {
    return this.open.get(nameOfCause(cause));
  }

  /** Opens an alarm, or counts a repeat of the one that is open for this cause. */
  raise(occurrence: Occurrence): Alarm {
    const alarm = this.find(occurrence);
    return alarm ? this.repeat(alarm, occurrence) : this.openNew(occurrence);
  }

  /** The cause is gone. Does nothing if `at` is earlier than the last report of the cause. */
  clear(cause: Cause, { at, detail, ...circumstances }: Clearing = {}): void {
    const alarm = this.find(cause);
    if (!alarm || (at && at < alarm.occurredAt)) return;
    this.apply(alarm, { type: 'clear' }, { text: detail, ...circumstances });
  }

  /** For a condition that is looked at again and again: raises or clears on a change, and counts no repeats. */
  track(occurrence: Occurrence, present: boolean): void {
    if (!present) this.clear(occurrence, { at: occurrence.at });
    else if (!this.find(occurrence)?.active) this.raise(occurrence);
  }

  /** A site says that the cause has gone. If the report may be older than the fault, the alarm stays, in doubt. */
  recover(cause: Cause, report: SiteReport, detail?: string): void {
    const alarm = this.find(cause);
    if (!alarm?.active) return;
    if (endsAlarm(alarm, report)) this.apply(alarm, { type: 'clear' }, { text: detail, endedAt: report.at });
    else if (!alarm.doubt) {
      const text = 'A message says that it is over, but is stamped before the fault. The alarm stands.';
      this.amend(alarm, { doubt: 'late-recovery' }, 'late-recovery', text);
    }
  }

  /** Changes fields other than the state, and notes that on the timeline. */
  amend(alarm: Alarm, fields: Partial<Pick<Alarm, 'doubt' | 'ends'>>, kind: string, text: string): void {
    this.entries.push({ alarm: Object.assign(alarm, fields), kind, text });
  }

  /** Moves an alarm of this set to its next state, and sets `fields` with it. Tells whether anything changed. */
  apply(alarm: Alarm, input: AlarmInput, remark: Remark & Circumstances = {}, fields: Partial<Alarm> = {}): boolean {
    const standing = nextStanding(alarm, input);
    if (!standing) return false;
    const { state: from, active: wasActive } = alarm;
    const wasLate = alarm.doubt === 'late-fault';
    Object.assign(alarm, fields, standing);
    if (alarm.active !== wasActive) alarm.clearedAt = alarm.active ? null : this.now;
    if (!alarm.active) alarm.doubt = null;
    if (alarm.state !== from) alarm.unansweredAt = null;
    if (alarm.state !== 'shelved') alarm.shelvedUntil = null;
    if (alarm.state === 'normal') {
      alarm.closedAt = this.now;
      this.open.delete(nameOfCause(alarm));
    }
    const annunciated = isAnnunciated(alarm, from);
    if (annunciated) {
      const unsigned = { acknowledgedAt: null, acknowledgedBy: null };
      Object.assign(alarm, unsigned, { round: alarm.round + 1, reannunciatedAt: this.now });
    }
    const kind = kindOf(input, annunciated || !wasActive || (wasLate && alarm.doubt === null));
    this.record(alarm, kind, from, wasLate && kind === 'cleared' ? { clearedBy: 'hindsight', ...remark } : remark);
    return true;
  }

  private openNew(occurrence: Occurrence): Alarm {
    const { siteId, key, late } = occurrence;
    const isOutOfService = siteId !== null && this.outOfService.has(siteId);
    const facts = this.factsOf(occurrence);
    const alarm = Object.assign(new Alarm(), NEW_ALARM, facts, {
      siteId,
      key,
      state: isOutOfService ? 'out-of-service' : 'unacknowledged',
      round: isOutOfService ? 0 : 1,
      doubt: late ? 'late-fault' : null,
      raisedAt: this.now,
      newsReceivedAt: this.now,
      newsOccurredAt: facts.occurredAt,
    } satisfies Partial<Alarm>);
    this.open.set(nameOfCause(alarm), alarm);
    this.record(alarm, 'raised', 'normal', { text: alarm.detail });
    return alarm;
  }

  private repeat(alarm: Alarm, occurrence: Occurrence): Alarm {
    const facts = this.factsOf(occurrence);
    const { isNew, afresh, isLatest, doubt } = judgeFault(alarm, { ...occurrence, at: facts.occurredAt }, this.now);
    const news = { newsReceivedAt: this.now, newsOccurredAt: facts.occurredAt };
    const fields = { ...(isLatest && facts), ...(isNew && news), doubt, repeats: alarm.repeats + 1 };
    const mayBeOld = alarm.active && alarm.doubt !== 'late-fault' && (occurrence.mayBeOld ?? alarm.doubt !== null);
    this.apply(alarm, { type: 'occur', afresh }, { text: occurrence.detail, isNew, mayBeOld }, fields);
    return alarm;
  }

  private factsOf(occurrence: Occurrence): Partial<Alarm> & { occurredAt: Date } {
    const { name, priority, ends = 'with-condition', detail = null, text = null, messageId = null } = occurrence;
    const { at = this.now, stamp = null } = occurrence;
    return { name, priority, ends, detail, text, messageId, occurredAt: at, lastStamp: stamp };
  }

  private record(alarm: Alarm, kind: ChangeKind, from: AlarmState, remark: Remark & Circumstances): void {
    const { text, actor, endedAt, clearedBy, isNew, mayBeOld } = remark;
    const how = { annunciated: isAnnunciated(alarm, from), actor, endedAt, clearedBy, isNew, mayBeOld };
    this.entries.push({ alarm, kind, actor, text, change: { alarm: { ...alarm }, kind, from, at: this.now, ...how } });
  }
}

/** One string for each cause, to look it up in a map. */
export const nameOfCause = ({ siteId, key }: Cause): string => `${String(siteId)} ${key}`;

const isAnnunciated = ({ state }: Alarm, from: AlarmState): boolean =>
  state === 'unacknowledged' && from !== 'unacknowledged';

function kindOf(input: AlarmInput, isNews: boolean): ChangeKind {
  if (input.type === 'occur') return isNews ? 'raised-again' : 'repeated';
  if (input.type === 'suppress') return input.as;
  return ({ clear: 'cleared', acknowledge: 'acknowledged', restore: 'restored' } as const)[input.type];
}
