import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Topic } from '../platform/topic';
import { Alarm, type AlarmState } from './alarm.entity';
import { type Input, nextStanding } from './alarm-state';
import { AlarmJournal, type Remark } from './journal/alarm-journal';

export type ChangeKind =
  'raised' | 'raised-again' | 'repeated' | 'cleared' | 'acknowledged' | 'shelved' | 'out-of-service' | 'restored';

/** What stands behind a change, where that is not simply news of the present. */
export interface Grounds {
  /** When the site saw the cause go. */
  endedAt?: Date;
  /** `edit`: its rule is gone. `hindsight`: it was over, or may have been, when it was raised. */
  clearedBy?: 'edit' | 'hindsight';
  /** For a report of a cause that is present already: it is no mere copy of the last one. */
  isNew?: boolean;
  /** The cause may have been there all along, so people are told but no machinery is moved. */
  mayBeOld?: boolean;
}

export interface AlarmChange extends Grounds {
  /** As it is after the change. */
  alarm: Alarm;
  kind: ChangeKind;
  /** The state before; `normal` for a new alarm. */
  from: AlarmState;
  /** Whether it has just become unacknowledged, so that people are to be told. */
  annunciated: boolean;
  actor?: string;
}

/** The one place where an alarm's state is written, so that every change is journalled and published. */
@Injectable()
export class AlarmTransitions {
  readonly changed = new Topic<AlarmChange>();

  constructor(
    private readonly database: Database,
    private readonly journal: AlarmJournal,
    private readonly clock: Clock,
  ) {}

  async open(alarm: Alarm): Promise<void> {
    await this.database.repository(Alarm).insert(alarm);
    await this.record(alarm, 'raised', 'normal', { text: alarm.detail });
  }

  /** The caller holds the alarm's row. `fields` are stored along with the change. Tells whether anything changed. */
  async apply(
    alarm: Alarm,
    input: Input,
    remark: Remark & Grounds = {},
    fields: Partial<Alarm> = {},
  ): Promise<boolean> {
    const standing = nextStanding(alarm, input);
    if (!standing) return false;
    const now = this.clock.now();
    const { state: from, active: wasActive, doubt: earlierDoubt } = alarm;
    const changes: Partial<Alarm> = { ...fields, ...standing };
    if (standing.active !== wasActive) changes.clearedAt = standing.active ? null : now;
    if (!standing.active) changes.doubt = null;
    if (standing.state !== from) changes.unansweredAt = null;
    if (standing.state !== 'shelved') changes.shelvedUntil = null;
    if (standing.state === 'normal') changes.closedAt = now;
    const annunciated = standing.state === 'unacknowledged' && from !== 'unacknowledged';
    if (annunciated)
      Object.assign(changes, {
        round: alarm.round + 1,
        reannunciatedAt: now,
        acknowledgedAt: null,
        acknowledgedBy: null,
      });

    await this.database.repository(Alarm).update(alarm.id, changes);
    Object.assign(alarm, changes);
    const wasLate = earlierDoubt === 'late-fault';
    const kind = kindOf(input, annunciated || !wasActive || (wasLate && alarm.doubt === null));
    await this.record(
      alarm,
      kind,
      from,
      wasLate && kind === 'cleared' ? { clearedBy: 'hindsight', ...remark } : remark,
    );
    return true;
  }

  private async record(alarm: Alarm, kind: ChangeKind, from: AlarmState, remark: Remark & Grounds): Promise<void> {
    const annunciated = alarm.state === 'unacknowledged' && from !== 'unacknowledged';
    await this.journal.addToAll([alarm.id], kind, remark, annunciated);
    const { actor, endedAt, clearedBy, isNew, mayBeOld } = remark;
    await this.changed.publish({ alarm, kind, from, annunciated, actor, endedAt, clearedBy, isNew, mayBeOld });
  }
}

function kindOf(input: Input, isNews: boolean): ChangeKind {
  if (input.type === 'occur') return isNews ? 'raised-again' : 'repeated';
  if (input.type === 'suppress') return input.as;
  return ({ clear: 'cleared', acknowledge: 'acknowledged', restore: 'restored' } as const)[input.type];
}
