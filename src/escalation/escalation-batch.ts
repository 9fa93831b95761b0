import type { Alarm } from '../alarms/alarm.entity';
import type { NewJournalEntry } from '../alarms/alarms.queries';
import type { JobKind, NewJob } from '../platform/jobs/job';
import type { CarryOver, NewNotice, StoredBatch } from './escalation.queries';
import type { Dispatch, NoticeKind, Recipient } from './notices/notice.entity';
import type { Policy } from './policies/policy.entity';
import type { Audience } from './steps/audience';
import type { Escalation } from './steps/escalation.entity';

export interface NoticeOrder {
  /** As the notice is to show it. */
  alarm: Alarm;
  kind: NoticeKind;
  actor?: string;
  wave?: number;
  /** For the first notices of a raised alarm: when it was raised. */
  raisedAt?: Date;
}

export type PlannedNotice = NewNotice & Recipient & Pick<NoticeOrder, 'alarm' | 'raisedAt'>;

/**
 * What one transaction knows about some alarms, and what it has decided about them. It touches no database:
 * `EscalationStore` loads it with one statement, and `Notifier.commit` sends and stores it.
 */
export class EscalationBatch {
  readonly planned: PlannedNotice[] = [];
  readonly dispatches: Dispatch[] = [];
  readonly entries: NewJournalEntry[] = [];
  readonly jobs: NewJob[] = [];
  readonly changedEscalations = new Map<number, Escalation>();
  readonly carryOvers = new Map<number, CarryOver>();
  /** By dispatch. */
  readonly queuedIds: Map<number | null, number | null>;
  private readonly escalations: Map<number, Escalation>;
  private readonly sites: Map<number | null, StoredBatch['sites'][number]>;
  private readonly notices = new Map<number, NewNotice[]>();

  constructor(
    stored: StoredBatch,
    readonly audience: Audience,
    readonly now: Date,
  ) {
    this.escalations = new Map(stored.escalations.map((escalation) => [escalation.alarmId, escalation]));
    this.sites = new Map(stored.sites.map((site) => [site.id, site]));
    this.queuedIds = new Map(stored.queued.map(({ dispatchId, queuedId }) => [dispatchId, queuedId]));
    for (const notice of stored.notices) this.noticesOf(notice.alarmId).push(notice);
  }

  siteOf({ siteId }: Alarm): StoredBatch['sites'][number] | undefined {
    return this.sites.get(siteId);
  }

  policyOf(alarm: Alarm): Policy {
    return this.audience.policyFor(this.siteOf(alarm)?.group ?? null, alarm.priority);
  }

  escalationOf(alarmId: number): Escalation | undefined {
    return this.escalations.get(alarmId);
  }

  saveEscalation(escalation: Escalation): void {
    this.escalations.set(escalation.alarmId, escalation);
    this.changedEscalations.set(escalation.alarmId, escalation);
  }

  /** The stored and the planned ones, the oldest first. */
  noticesOf(alarmId: number): NewNotice[] {
    const notices = this.notices.get(alarmId) ?? [];
    this.notices.set(alarmId, notices);
    return notices;
  }

  /**
   * The alarm as a notice may show it: as present, until its "cleared" has been sent. Otherwise a person would read
   * that it is over, while the escalation believes that nobody knows and so delays the news that it is back.
   */
  asAnnounced(alarm: Alarm): Alarm {
    const isHeldBack = alarm.state === 'returned' && this.escalationOf(alarm.id)?.toldCleared === false;
    return isHeldBack ? { ...alarm, active: true, state: 'unacknowledged' } : alarm;
  }

  tell(recipient: Recipient, { alarm, kind, actor, wave = 0, raisedAt }: NoticeOrder): void {
    const stored = { alarmId: alarm.id, round: alarm.round, wave, kind, actor: actor ?? null, dispatchId: null };
    const notice = {
      ...stored,
      ...recipient,
      contactId: recipient.contact.id,
      alarm: this.asAnnounced(alarm),
      raisedAt,
    };
    this.planned.push(notice);
    this.noticesOf(alarm.id).push(notice);
  }

  /** Whether this contact has had such a notice by this channel, in this wave or a later one. */
  hasTold({ contact, channel }: Recipient, told: Pick<NewNotice, 'alarmId' | 'round' | 'kind' | 'wave'>): boolean {
    return this.noticesOf(told.alarmId)
      .filter((notice) => notice.contactId === contact.id && notice.channel === channel)
      .some(({ kind, round, wave }) => kind === told.kind && round >= told.round && wave >= told.wave);
  }

  /** Makes the notices of an earlier round count for the present one, so that their links and codes stay valid. */
  carryOver({ id: alarmId, round: toRound }: Alarm, fromRound: number): void {
    for (const notice of this.noticesOf(alarmId)) if (notice.round === fromRound) notice.round = toRound;
    const earlier = this.carryOvers.get(alarmId);
    if (!earlier) this.carryOvers.set(alarmId, { alarmId, fromRound, toRound });
    else if (earlier.toRound === fromRound) earlier.toRound = toRound;
  }

  /** Adds a line to the alarm's timeline. */
  note(alarmId: number, kind: string, text?: string): void {
    this.entries.push({ alarmId, kind, text });
  }

  addJob<Payload extends object>(
    { name: kind, lane }: JobKind<Payload>,
    payload: NoInfer<Payload>,
    when: Pick<NewJob, 'runAt' | 'isFixed'> = {},
  ): void {
    this.jobs.push({ kind, lane, payload, ...when });
  }
}
