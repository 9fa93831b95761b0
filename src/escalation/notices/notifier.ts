import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { Alarm } from '../../alarms/alarm.entity';
import { Database } from '../../platform/database/database';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Contact, type ContactChannel } from '../contacts/contact.entity';
import { ESCALATION_LANE } from '../escalation.jobs';
import { FLOOD } from '../flood';
import { Dispatcher } from './dispatcher';
import { withLastWord } from './last-word';
import { Notice, type NoticeKind, type Recipient } from './notice.entity';

/** The time between bundles, and the most notices in one. A mail names all of them; an SMS counts the rest. */
const BUNDLING: Record<ContactChannel, { atFirst?: number; every: number; most: number }> = {
  email: { atFirst: 5 * SECOND, every: 20 * SECOND, most: 200 },
  sms: { every: MINUTE, most: 2000 },
  ring: { every: 2 * MINUTE, most: 2000 },
};

/** As many as ten alarms and their clearing bring. Beyond it a contact is swamped, even without new alarms. */
const MOST_SINGLE_DISPATCHES = 2 * FLOOD.alarms;

/** Up to here bundles follow sooner, so that a flood which is only just one holds nothing up for long. */
const EARLY_DISPATCHES = FLOOD.alarms + 5;

interface Queue {
  contactId: number;
  channel: ContactChannel;
}

/** Sends a notice at once, or holds it for a bundle. */
@Injectable()
export class Notifier {
  private readonly bundles: JobQueue<Queue>;

  constructor(
    private readonly database: Database,
    private readonly dispatcher: Dispatcher,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.bundles = jobs.define('send-bundle', (queue) => this.sendBundle(queue), ESCALATION_LANE);
  }

  async tell(
    recipient: Recipient,
    news: { alarm: Alarm; kind: NoticeKind; actor?: string; wave?: number },
  ): Promise<void> {
    const { alarm, kind, actor = null, wave = 0 } = news;
    const queue = { contactId: recipient.contact.id, channel: recipient.channel };
    let dispatchId: number | null = null;
    if (!(await this.joinBundle(queue))) {
      const dueAt = await this.nextBundleAt(queue);
      if (dueAt) await this.bundles.add(queue, dueAt);
      else {
        const [shown = alarm] = await withLastWord(this.database, [alarm]);
        dispatchId = (await this.dispatcher.send(recipient, [{ alarm: shown, kind, actor }])).id;
      }
    }
    await this.database
      .repository(Notice)
      .insert({ ...queue, alarmId: alarm.id, round: alarm.round, wave, kind, actor, dispatchId });
  }

  /** Makes the notices of an alarm's last round count for the present one. */
  async carryOver({ id, round }: Alarm): Promise<void> {
    await this.database.repository(Notice).update({ alarmId: id, round: round - 1 }, { round });
  }

  /** Whether a bundle is planned. The lock makes its job wait for this transaction, so that it sees the new notice. */
  private async joinBundle({ contactId, channel }: Queue): Promise<boolean> {
    const held = await this.database.rows(
      `SELECT FROM notices WHERE contact_id = $1 AND channel = $2 AND dispatch_id IS NULL
       ORDER BY id LIMIT 1 FOR KEY SHARE SKIP LOCKED`,
      [contactId, channel],
    );
    return held.length > 0;
  }

  /** Nothing if the notice may go at once. What was sent before the clock was set back does not count. */
  private async nextBundleAt({ contactId, channel }: Queue): Promise<Date | undefined> {
    const recent = await this.database.row<{ last: Date | null; dispatches: number; alarms: number }>(
      `SELECT max(created_at) AS last, count(*) AS dispatches,
         (SELECT count(*) FROM (SELECT FROM alarm_events WHERE annunciated AND at > $3 AND at <= $6 LIMIT $5) few) AS alarms
       FROM (SELECT created_at FROM dispatches WHERE contact_id = $1 AND channel = $2 AND created_at > $3 AND created_at <= $6
             ORDER BY created_at DESC LIMIT $4) latest`,
      [
        contactId,
        channel,
        this.clock.fromNow(-FLOOD.within),
        MOST_SINGLE_DISPATCHES,
        FLOOD.alarms + 1,
        this.clock.fromNow(MINUTE),
      ],
    );
    if (!recent?.last) return undefined;
    // Rings are always spaced: each says the same, and keeps a modem from everything else.
    const bundled = channel === 'ring' || recent.alarms > FLOOD.alarms || recent.dispatches >= MOST_SINGLE_DISPATCHES;
    const { every, atFirst = every } = BUNDLING[channel];
    const dueAt = new Date(recent.last.getTime() + (recent.dispatches < EARLY_DISPATCHES ? atFirst : every));
    return bundled && dueAt > this.clock.now() ? dueAt : undefined;
  }

  private async sendBundle(queue: Queue): Promise<{ again: Date } | undefined> {
    const { every, most } = BUNDLING[queue.channel];
    const notices = this.database.repository(Notice);
    const where = { ...queue, dispatchId: IsNull() };
    const held = await notices.find({ where, order: { id: 'ASC' }, take: most, lock: { mode: 'pessimistic_write' } });
    if (held.length > 0) await this.dispatch(queue, held);
    if (!(await notices.existsBy(where))) return undefined;
    return { again: this.clock.fromNow(held.length === most ? 0 : every) };
  }

  private async dispatch({ contactId, channel }: Queue, held: Notice[]): Promise<void> {
    const contact = await this.database.get(Contact, contactId, 'contact');
    const found = await this.database.repository(Alarm).findBy({ id: In(held.map(({ alarmId }) => alarmId)) });
    const alarms = new Map((await withLastWord(this.database, found)).map((alarm) => [alarm.id, alarm]));
    const isOutdated = ({ kind, alarmId }: Notice): boolean => kind === 'cleared' && !!alarms.get(alarmId)?.active;
    const outdated = held.filter(isOutdated).map(({ id }) => id);
    // Deleted, so that this contact is told when the alarm clears again.
    if (outdated.length > 0) await this.database.repository(Notice).delete(outdated);
    const bundle = held.flatMap((notice) => {
      const alarm = alarms.get(notice.alarmId);
      return alarm && !isOutdated(notice) ? [{ alarm, kind: notice.kind, actor: notice.actor }] : [];
    });
    if (outdated.length === held.length) return;
    const { id: dispatchId } = await this.dispatcher.send({ contact, channel }, bundle);
    await this.database.repository(Notice).update({ id: In(held.map(({ id }) => id)) }, { dispatchId });
  }
}
