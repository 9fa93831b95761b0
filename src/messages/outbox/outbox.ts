import { Injectable } from '@nestjs/common';
import { IsNull, LessThanOrEqual, MoreThan } from 'typeorm';
import { measureText } from '../../../libs/gsm';
import { Clock, HOUR, MINUTE, SECOND } from '../../../libs/time';
import { maskPassword } from '../../devices/device-families';
import { ClockWatch } from '../../platform/clock-watch';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import { Events } from '../../platform/events/events';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { Secrets } from '../../platform/secrets/secrets';
import { storable } from '../../platform/text';
import { Topic } from '../../platform/topic';
import type { Message, MessageState } from '../message.entity';
import { MESSAGE_CHANGED } from '../message.events';
import { OUTBOX_SUBJECT, OutboxEntry } from './outbox.entity';
import { queueMessage, setState, type StateChange } from './outbox.queries';

export const SMS_PRIORITIES = ['high', 'normal', 'low'] as const;
export const MOST_PARTS = 10;

const EXTRA_HOURS = 3;

interface NewSms {
  /** In its stored form; see `PhoneNumbers.parse`. */
  to: string;
  /** What has the form of a password is masked in the log. The whole text is then kept encrypted until it is sent. */
  text: string;
  /** The text for the log, from a sender that knows where it has put a password. */
  maskedText?: string;
  /** Which feature sends it, such as `command`. */
  purpose: string;
  siteId?: number;
  priority?: (typeof SMS_PRIORITIES)[number];
  /** How long it may wait, here and in the network together. A day if left out. */
  validityMinutes?: number;
  /** Whether a second copy does no harm, so that it is sent again when nobody knows if it left. */
  repeatable?: boolean;
  /** For a notice: it gets some more hours when it has expired, since a jump of the clock may be the only reason. */
  mustBeTried?: boolean;
  /** The modems that may send it; any, if left out. */
  modemIds?: number[];
  requestedBy?: string;
}

/** Durable outgoing SMS. Its callers must check who may write to a site. */
@Injectable()
export class Outbox {
  /** An outgoing message's state, or its `problem`, has changed. */
  readonly changed = new Topic<Message>();

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
    clockWatch: ClockWatch,
    tasks: RecurringTasks,
    private readonly events: Events,
  ) {
    clockWatch.setBack.subscribe(async (now) => {
      await database.repository(OutboxEntry).update({ restingUntil: MoreThan(now) }, { restingUntil: now });
      await coordination.announce(OUTBOX_SUBJECT);
    });
    tasks.onOneServer('expire-outbox', 15 * SECOND, () => this.expire());
  }

  /** Joins the transaction that is under way. */
  async add({ to, text, maskedText, purpose, siteId, requestedBy, ...how }: NewSms): Promise<Message> {
    const { parts } = measureText(text);
    if (parts > MOST_PARTS) throw Invalid.field('text', `takes ${parts} SMS, and the limit is ${MOST_PARTS}`);
    const shown = storable(maskPassword.inCommand(maskedText ?? text));
    const message = { at: this.clock.now(), peer: to, text: shown, meaning: purpose, siteId, requestedBy };
    const entry = {
      ...(shown === text ? { text, sealedText: null } : { text: null, sealedText: this.secrets.seal(text) }),
      parts,
      rank: SMS_PRIORITIES.indexOf(how.priority ?? 'normal'),
      repeatable: how.repeatable ?? false,
      expiresAt: this.clock.fromNow((how.validityMinutes ?? 24 * 60) * MINUTE),
      extraHours: how.mustBeTried ? EXTRA_HOURS : 0,
    };
    return this.database.one(queueMessage(message, entry, how.modemIds));
  }

  /** Gives false if it is too late, because sending has begun or ended. */
  cancel(messageId: number): Promise<boolean> {
    return this.database.transaction(async () => {
      const { affected } = await this.database.repository(OutboxEntry).delete({ messageId, released: false });
      if (affected) await this.setState(messageId, { state: 'cancelled' });
      return Boolean(affected);
    });
  }

  /** Records and publishes an outgoing message's state, if it is still in one of the states `from`. */
  async setState(id: number, change: StateChange, from?: MessageState[]): Promise<void> {
    const message = await this.database.first(setState(id, change, from));
    if (message) await this.publishChange(message);
  }

  /** Tells other modules of a message whose new state has been stored. */
  async publishChange(message: Message): Promise<void> {
    const { id, peer: to, siteId, text, state, meaning, problem, at } = message;
    await this.changed.publish(message);
    await this.events.publish([MESSAGE_CHANGED.of({ id, to, siteId, text, state, meaning, problem, at })]);
  }

  private async expire(): Promise<void> {
    const entries = this.database.repository(OutboxEntry);
    const stale = await entries.find({
      where: { expiresAt: LessThanOrEqual(this.clock.now()), claim: IsNull() },
      lock: { mode: 'pessimistic_write', onLocked: 'skip_locked' },
      take: 1000,
    });
    for (const { messageId, extraHours } of stale) {
      if (extraHours > 0) {
        await entries.update(messageId, { expiresAt: this.clock.fromNow(HOUR), extraHours: extraHours - 1 });
        await this.coordination.announce(OUTBOX_SUBJECT);
      } else {
        await entries.delete(messageId);
        const problem = 'No modem could send it before its validity ran out.';
        await this.setState(messageId, { state: 'failed', problem });
      }
    }
  }
}
