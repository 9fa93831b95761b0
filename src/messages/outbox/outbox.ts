import { Injectable } from '@nestjs/common';
import { IsNull, LessThanOrEqual } from 'typeorm';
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
import { Message, type MessageState } from '../message.entity';
import { MESSAGE_CHANGED } from '../message.events';
import { OutboxEntry } from './outbox.entity';

export const URGENCIES = ['high', 'normal', 'low'] as const;
export const MOST_PARTS = 10;
export const OUTBOX_SUBJECT = 'modems:outbox';

const EXTRA_HOURS = 3;

export interface NewSms {
  /** In its stored form; see `PhoneNumbers.parse`. */
  to: string;
  /** A leading SMR password is masked in the log, and kept encrypted until it is sent. */
  text: string;
  /** Which feature sends it, such as `command`. */
  purpose: string;
  siteId?: number;
  priority?: (typeof URGENCIES)[number];
  /** How long it may wait, here and in the network together. A day if left out. */
  validityMinutes?: number;
  /** Whether a second copy does no harm, so that it is sent again when nobody knows if it left. */
  repeatable?: boolean;
  /** For a notice: it gets some hours more when it has expired, since the clock may only have jumped. */
  mustBeTried?: boolean;
  /** The modems that may send it; any, if left out. */
  modemIds?: number[];
  requestedBy?: string;
}

type Progress = Partial<Pick<Message, 'problem' | 'sentAt' | 'deliveredAt'>>;

/** Durable outgoing SMS. It does not ask who may write to a site: its callers do. */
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
      await database.rows('UPDATE outbox SET resting_until = $1 WHERE resting_until > $1', [now]);
      await coordination.announce(OUTBOX_SUBJECT);
    });
    tasks.onOneServer('expire-outbox', 15 * SECOND, () => this.expire());
  }

  /** Joins the transaction that is under way. */
  async add({ to, text, purpose, siteId, requestedBy, ...how }: NewSms): Promise<Message> {
    const { parts } = measureText(text);
    if (parts > MOST_PARTS) throw Invalid.field('text', `takes ${parts} SMS, and the limit is ${MOST_PARTS}`);
    const shown = storable(maskPassword.inCommand(text));
    const kept = shown === text ? [text, null] : [null, this.secrets.seal(text)];
    const rank = URGENCIES.indexOf(how.priority ?? 'normal');
    const expiresAt = this.clock.fromNow((how.validityMinutes ?? 24 * 60) * MINUTE);
    // One statement, since a long queue is written while its head is being sent.
    return (await this.database.row<Message>(
      `WITH message AS (
         INSERT INTO messages (direction, channel, state, incomplete, at, created_at, peer, text, meaning, site_id, requested_by)
         VALUES ('out', 'sms', 'queued', false, $1, $1, $2, $3, $4, $5, $6) RETURNING *),
       entry AS (
         INSERT INTO outbox (message_id, recipient, text, sealed_text, parts, rank, repeatable, allowed_modem_ids,
           expires_at, failures, resting_modem_ids, released, extra_hours)
         SELECT id, peer, $7, $8, $9, $10, $11, $12, $13, 0, '{}', false, $15 FROM message
         RETURNING pg_notify('sitewire', $14))
       SELECT ${this.database.columnsOf(Message)} FROM message`,
      [
        ...[this.clock.now(), to, shown, purpose, siteId, requestedBy],
        ...[...kept, parts, rank, how.repeatable ?? false, how.modemIds, expiresAt, OUTBOX_SUBJECT],
        how.mustBeTried ? EXTRA_HOURS : 0,
      ],
    )) as Message;
  }

  /** Tells whether it was in time: then nothing more of it goes out. */
  cancel(messageId: number): Promise<boolean> {
    return this.database.transaction(async () => {
      const { affected } = await this.database.repository(OutboxEntry).delete({ messageId, released: false });
      if (affected) await this.move(messageId, 'cancelled');
      return Boolean(affected);
    });
  }

  /** Records and publishes an outgoing message's state, if it is still in one of the states `from`. */
  async move(
    id: number,
    state: MessageState,
    { problem, sentAt, deliveredAt }: Progress = {},
    from?: MessageState[],
  ): Promise<void> {
    const message = await this.database.row<Message>(
      `UPDATE messages SET state = $2, problem = $3, sent_at = coalesce($4, sent_at), delivered_at = $5
       WHERE id = $1 AND ($6::text[] IS NULL OR state = ANY($6)) RETURNING ${this.database.columnsOf(Message)}`,
      [id, state, problem, sentAt, deliveredAt, from],
    );
    if (message) await this.announce(message);
  }

  /** For a message whose new state has been stored. */
  async announce(message: Message): Promise<void> {
    const { id, peer: to, siteId, text, state, meaning, problem, at } = message;
    await this.changed.publish(message);
    await this.events.publish([MESSAGE_CHANGED.of({ id, to, siteId, text, state, meaning, problem, at })]);
  }

  private async expire(): Promise<void> {
    const stale = await this.database.repository(OutboxEntry).find({
      where: { expiresAt: LessThanOrEqual(this.clock.now()), claim: IsNull() },
      lock: { mode: 'pessimistic_write', onLocked: 'skip_locked' },
      take: 1000,
    });
    const entries = this.database.repository(OutboxEntry);
    for (const { messageId, extraHours } of stale) {
      if (extraHours > 0) {
        await entries.update(messageId, { expiresAt: this.clock.fromNow(HOUR), extraHours: extraHours - 1 });
        await this.coordination.announce(OUTBOX_SUBJECT);
      } else {
        await entries.delete(messageId);
        await this.move(messageId, 'failed', { problem: 'No modem could send it before its validity ran out.' });
      }
    }
  }
}
