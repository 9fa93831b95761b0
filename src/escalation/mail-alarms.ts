import { Injectable } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import type { Mail } from '../mail/mail.entity';
import { LoginRefused, type MailError } from '../mail/mail-error';
import { MailQueue } from '../mail/mail-queue';
import { Database } from '../platform/database/database';
import { Jobs } from '../platform/jobs/jobs';
import { CHECK_MAIL, FAIL_OVER } from './escalation.jobs';
import { ChannelFailover } from './notices/channel-failover';
import { Dispatch, NOTICE_PURPOSE } from './notices/notice.entity';
import { alarmKeysInMail, dispatchesOfWaitingMails } from './notices/notices.queries';

/** Long enough that an ordinary restart of the mail server raises no alarm. */
const FAILING_FOR = MINUTE;
/** After downtime or a step of the clock, a mail is old before it has been tried. So it gets this much more time. */
const LAST_CHANCE = 5 * SECOND;
/** How many earlier mails are searched for one that was sent lately. */
const LONGEST_BACKLOG = 10_000;
const SERVER_KEY = 'mail:server';
const SERVER_ALARM = {
  siteId: null,
  key: SERVER_KEY,
  name: 'Mail is not getting through',
  priority: 'critical',
} as const;
const recipientKeyOf = ({ recipient }: Mail): string => `mail:recipient:${recipient}`;

/** Mail that keeps failing is an alarm, and SMS takes over. The next mail that gets through clears it. */
@Injectable()
export class MailAlarms {
  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly failover: ChannelFailover,
    private readonly clock: Clock,
    private readonly mails: MailQueue,
    private readonly jobs: Jobs,
  ) {
    mails.attempted.subscribe(({ mail, error }) => (error ? this.failed(mail, error) : this.sent(mail)));
    jobs.handle(CHECK_MAIL, ({ dispatchId, isLast }) => this.checkMail(dispatchId, isLast));
  }

  /**
   * A permanent refusal raises the alarm at once, and names the cause. From then on the alarm follows each refusal, so
   * that it does not go on naming a cause that has been mended. Tells whether the alarm is about this error.
   */
  async reportIfLoginRefused(error: unknown): Promise<boolean> {
    if (!(error instanceof LoginRefused)) return false;
    const { cause, remedy, isPermanent } = error.problem;
    if (!isPermanent && !(await this.isLoginBlamed())) return false;
    const name = `${SERVER_ALARM.name}. ${cause}`;
    const detail = `${remedy} The answer was: ${error.answer}`;
    if ((await this.serverAlarmName()) !== name) await this.alarms.raise({ ...SERVER_ALARM, name, detail });
    await this.failOverMail();
    return true;
  }

  /** Whether the alarm stands with a refused login as its cause. */
  async isLoginBlamed(): Promise<boolean> {
    return ((await this.serverAlarmName()) ?? SERVER_ALARM.name) !== SERVER_ALARM.name;
  }

  /** A server may accept the login and still refuse mail. So while mail waits, only a sent mail clears the alarm. */
  async loginWorks(): Promise<void> {
    if (!(await this.isLoginBlamed())) return;
    await ((await this.mails.isAnyWaiting())
      ? this.mails.retryNow()
      : this.alarms.clear({ siteId: null, key: SERVER_KEY }));
  }

  /** The name of the alarm about the mail server, while its cause is present. */
  private async serverAlarmName(): Promise<string | undefined> {
    return (await this.alarms.activeOf(null)).find(({ key }) => key === SERVER_KEY)?.name;
  }

  private async sent(mail: Mail): Promise<void> {
    for (const key of await this.activeAmong([SERVER_KEY, recipientKeyOf(mail)])) {
      await this.alarms.clear({ siteId: null, key });
      if (key === SERVER_KEY) await this.mails.retryNow();
    }
  }

  private async failed(mail: Mail, error: MailError): Promise<void> {
    const { fault, message: detail } = error;
    if (await this.reportIfLoginRefused(error)) return;
    // Having no mail server is no alarm: it may be a choice, and the console shows a warning.
    if (fault === 'no-server') return this.failOverMail(mail.id);
    if ((await this.activeAmong([SERVER_KEY])).length > 0) return this.failOverMail();
    if (mail.attempts < 2 || this.clock.since(mail.createdAt) < FAILING_FOR) return;

    // The server is blamed if it refuses several addresses, or if no later mail has got through. If one bad mail were
    // blamed on the server, the mail about that alarm would get through and clear it, again and again.
    const isAlone = fault === 'recipient' && !(await this.mails.areOthersRefused(mail));
    if (!isAlone && !(await this.mails.hasSentAny(mail.id))) return this.blameServer(detail);
    if (mail.purpose !== NOTICE_PURPOSE) return;
    if (await this.mayBlameAddress(mail)) {
      const name = `Mail to ${mail.recipient} is refused`;
      // It can be cleared by hand, because once the address is corrected no mail to the old one will clear it.
      await this.alarms.track(
        { siteId: null, key: recipientKeyOf(mail), name, priority: 'high', ends: 'by-hand', detail },
        true,
      );
    }
    await this.failOverMail(mail.id);
  }

  /** Runs about a minute after a notice's mail was queued. */
  private async checkMail(dispatchId: number, isLast = false): Promise<void> {
    const dispatch = await this.database.repository(Dispatch).findOneBy({ id: dispatchId });
    const mail = dispatch?.mailId ? await this.mails.find(dispatch.mailId) : null;
    if (mail?.state !== 'queued') return;
    if (!isLast) return this.jobs.queue(CHECK_MAIL).add({ dispatchId, isLast: true }, this.clock.fromNow(LAST_CHANCE));
    await this.failover.failOver(dispatchId);
    // A server that hangs gives no error for minutes, so the mail has no failed attempt that could raise the alarm.
    if (mail.attempts === 0 && !(await this.mails.hasSentAny(mail.id - LONGEST_BACKLOG, mail.createdAt))) {
      await this.blameServer('The mail server has taken no mail for a minute, and has given no reason.');
    }
  }

  private async blameServer(detail: string): Promise<void> {
    await this.alarms.track({ ...SERVER_ALARM, detail }, true);
    await this.failOverMail();
  }

  /** Starts the failover for every notice that is still in the mail queue, or for this one mail. */
  private failOverMail(mailId?: number): Promise<void> {
    return this.jobs.queue(FAIL_OVER).addForEach(dispatchesOfWaitingMails(mailId));
  }

  private async activeAmong(keys: string[]): Promise<string[]> {
    return (await this.alarms.activeOf(null)).map(({ key }) => key).filter((key) => keys.includes(key));
  }

  /** Each mail raises the alarm about its address once. A mail that is only about mail trouble never does. */
  private async mayBlameAddress({ id: mailId }: Mail): Promise<boolean> {
    const keys = await this.database.all(alarmKeysInMail(mailId));
    if (keys.every(({ key }) => key.startsWith('mail:'))) return false;
    const dispatches = this.database.repository(Dispatch);
    return Boolean((await dispatches.update({ mailId, addressBlamed: false }, { addressBlamed: true })).affected);
  }
}
