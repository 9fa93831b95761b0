import { Injectable } from '@nestjs/common';
import { In, MoreThanOrEqual } from 'typeorm';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { Alarm } from '../../alarms/alarm.entity';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import type { Mail } from '../../mail/mail.entity';
import { Database } from '../../platform/database/database';
import { sql } from '../../platform/database/sql';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { Topic } from '../../platform/topic';
import { addressOf, CHANNEL_LABELS, type ContactChannel } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { ESCALATION_LANE } from '../escalation.jobs';
import { Audience } from '../steps/audience';
import { Dispatcher } from './dispatcher';
import { describesFault } from './news';
import { Dispatch, Notice, type Recipient } from './notice.entity';
import { Notifier } from './notifier';

const STAND_INS: Record<ContactChannel, ContactChannel> = { email: 'sms', sms: 'email', ring: 'email' };

/** A mail is tried for days and an SMS waits a day for a modem, which an alarm cannot. */
const PATIENCE: Partial<Record<ContactChannel, number>> = { email: 55 * SECOND, sms: 3 * MINUTE };
/** After downtime or a step of the clock, a mail is old before it has had its chance. */
const LAST_CHANCE = 5 * SECOND;

export type WaitingMail = Pick<Mail, 'id' | 'attempts' | 'createdAt'>;
type OpenNotice = Notice & { alarm: Alarm };

interface MailCheck {
  dispatchId: number;
  isLast?: boolean;
}

/** When a notice does not get through, its alarms go the other way too. The first way goes on being tried. */
@Injectable()
export class Takeover {
  /** A notice's mail has waited for a minute. */
  readonly mailOverdue = new Topic<WaitingMail>();
  private readonly takeovers: JobQueue<{ dispatchId: number }>;

  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly audience: Audience,
    private readonly notifier: Notifier,
    private readonly journal: AlarmJournal,
    dispatcher: Dispatcher,
    clock: Clock,
    jobs: Jobs,
  ) {
    this.takeovers = jobs.define('take-over-notice', ({ dispatchId }) => this.takeOver(dispatchId), ESCALATION_LANE);
    const mailChecks: JobQueue<MailCheck> = jobs.define(
      'check-notice-mail',
      async ({ dispatchId, isLast }) => {
        const mail = await this.waitingMailOf(dispatchId);
        if (!mail) return;
        if (!isLast) return mailChecks.add({ dispatchId, isLast: true }, clock.fromNow(LAST_CHANCE));
        await this.takeOver(dispatchId);
        await this.mailOverdue.publish(mail);
      },
      ESCALATION_LANE,
    );
    dispatcher.alerted.subscribe(async ({ dispatch: { id, channel }, queued }) => {
      const patience = PATIENCE[channel];
      if (!queued) await this.soon(id);
      else if (patience)
        await (channel === 'email' ? mailChecks : this.takeovers).add({ dispatchId: id }, clock.fromNow(patience));
    });
  }

  soon(dispatchId: number): Promise<void> {
    return this.takeovers.add({ dispatchId });
  }

  /** For every notice that is still in the mail queue, or for this one mail. */
  ofMail(mailId?: number): Promise<void> {
    return this.takeovers.addForEach(
      sql`SELECT jsonb_build_object('dispatchId', d.id) AS payload FROM mails m JOIN dispatches d ON d.mail_id = m.id
       WHERE m.state = 'queued' AND NOT d.taken_over AND (${mailId}::bigint IS NULL OR m.id = ${mailId}) ORDER BY d.id`,
    );
  }

  private waitingMailOf(dispatchId: number): Promise<WaitingMail | undefined> {
    return this.database.row(
      `SELECT m.id, m.attempts, m.created_at AS "createdAt" FROM dispatches d JOIN mails m ON m.id = d.mail_id
       WHERE d.id = $1 AND m.state = 'queued'`,
      [dispatchId],
    );
  }

  /** Those that nothing has overtaken, one for each alarm. */
  private async openNoticesOf(dispatchId: number): Promise<OpenNotice[]> {
    const notices = await this.database.repository(Notice).find({ where: { dispatchId }, order: { id: 'ASC' } });
    const latest = new Map(notices.filter(describesFault).map((notice) => [notice.alarmId, notice]));
    const alarms = await this.database
      .repository(Alarm)
      .find({ where: { id: In([...latest.keys()]) }, order: { id: 'ASC' } });
    return alarms.flatMap((alarm) => {
      const notice = latest.get(alarm.id);
      const states = notice?.kind === 'alarm' ? ['unacknowledged', 'returned'] : ['acknowledged'];
      return notice?.round === alarm.round && states.includes(alarm.state) ? [{ ...notice, alarm }] : [];
    });
  }

  private async takeOver(id: number): Promise<void> {
    const claimed = await this.database.row<Pick<Dispatch, 'contactId' | 'channel'>>(
      `UPDATE dispatches d SET taken_over = true WHERE id = $1 AND NOT taken_over
         AND NOT EXISTS (SELECT FROM messages WHERE id = d.message_id AND state IN ('sent', 'delivered'))
       RETURNING contact_id AS "contactId", channel`,
      [id],
    );
    if (!claimed) return;
    const notices = await this.openNoticesOf(id);
    if (notices.length === 0) return;

    const channel = STAND_INS[claimed.channel];
    const contact = await this.contacts.get(claimed.contactId);
    const recipients =
      contact.enabled && addressOf(contact, channel)
        ? [{ contact, channel }]
        : (await this.audience.fallback(channel)).filter((recipient) => recipient.channel === channel);
    const failure = `${CHANNEL_LABELS[claimed.channel]} to ${contact.name} is not getting through`;
    if (recipients.length === 0) {
      const text = `${failure}, and there is no other way to tell them.`;
      await this.journal.addToAll(
        notices.map(({ alarmId }) => alarmId),
        'unreachable',
        { text },
      );
    }
    for (const recipient of recipients) for (const notice of notices) await this.tellOnce(recipient, notice, failure);
  }

  /** Once a wave, which also keeps two failing ways from handing an alarm to and fro. */
  private async tellOnce(recipient: Recipient, { alarm, kind, wave }: OpenNotice, failure: string): Promise<void> {
    const { contact, channel } = recipient;
    const same = { alarmId: alarm.id, round: alarm.round, contactId: contact.id, channel, kind };
    if (await this.database.repository(Notice).existsBy({ ...same, wave: MoreThanOrEqual(wave) })) return;
    await this.journal.add(alarm.id, 'fallback', { text: `${failure}, so ${contact.name} is told another way.` });
    await this.notifier.tell(recipient, { alarm, kind, wave });
  }
}
