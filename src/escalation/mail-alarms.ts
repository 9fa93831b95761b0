import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import type { Mail } from '../mail/mail.entity';
import { LoginRefused, type MailError } from '../mail/mail-error';
import { MailQueue } from '../mail/mail-queue';
import { Database } from '../platform/database/database';
import { NOTICE_PURPOSE } from './notices/notice.entity';
import { Takeover, type WaitingMail } from './notices/takeover';

/** Long enough for a mail server's restart to pass without a word. */
const FAILING_FOR = MINUTE;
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
    private readonly takeover: Takeover,
    private readonly clock: Clock,
    private readonly mails: MailQueue,
  ) {
    mails.attempted.subscribe(({ mail, error }) => (error ? this.failed(mail, error) : this.sent(mail)));
    takeover.mailOverdue.subscribe((mail) => this.overdue(mail));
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
    await this.takeover.ofMail();
    return true;
  }

  /** Whether the alarm stands with a refused login as its cause. */
  async isLoginBlamed(): Promise<boolean> {
    return ((await this.serverAlarmName()) ?? SERVER_ALARM.name) !== SERVER_ALARM.name;
  }

  /** A server can let us in and still refuse mail, so while any mail waits, only a mail can clear the alarm. */
  async loginWorks(): Promise<void> {
    if (!(await this.isLoginBlamed())) return;
    const waiting = await this.database.rows(`SELECT FROM mails WHERE state = 'queued' LIMIT 1`);
    await (waiting.length > 0 ? this.mails.retryNow() : this.alarms.clear({ siteId: null, key: SERVER_KEY }));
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
    // Having no server is a choice or a gap in the set-up, of which there is a warning.
    if (fault === 'no-server') return this.takeover.ofMail(mail.id);
    if ((await this.activeAmong([SERVER_KEY])).length > 0) return this.takeover.ofMail();
    if (mail.attempts < 2 || this.clock.since(mail.createdAt) < FAILING_FOR) return;

    // Were one bad mail blamed on the server, the alarm's own mail would clear it, over and over.
    const isAlone = fault === 'recipient' && !(await this.areOthersRefused(mail));
    if (!isAlone && !(await this.wasOvertaken(mail))) return this.blameServer(detail);
    if (mail.purpose !== NOTICE_PURPOSE) return;
    if (await this.isFirstWordOn(mail)) {
      const name = `Mail to ${mail.recipient} is refused`;
      // By hand too, since no mail goes to an address that has been corrected.
      await this.alarms.track(
        { siteId: null, key: recipientKeyOf(mail), name, priority: 'high', ends: 'by-hand', detail },
        true,
      );
    }
    await this.takeover.ofMail(mail.id);
  }

  /** A server that hangs gives no error for minutes. */
  private async overdue({ id, attempts, createdAt }: WaitingMail): Promise<void> {
    if (attempts > 0) return;
    const sent = await this.database.rows('SELECT FROM mails WHERE id > $1 AND sent_at >= $2 LIMIT 1', [
      id - LONGEST_BACKLOG,
      createdAt,
    ]);
    if (sent.length === 0)
      await this.blameServer('The mail server has taken no mail for a minute, and has given no reason.');
  }

  private async blameServer(detail: string): Promise<void> {
    await this.alarms.track({ ...SERVER_ALARM, detail }, true);
    await this.takeover.ofMail();
  }

  /** Whatever it says, a server that refuses several addresses and takes none is not at work for us. */
  private async areOthersRefused({ id, recipient }: Mail): Promise<boolean> {
    const found = await this.database.rows(
      `SELECT FROM mails WHERE state = 'queued' AND attempts > 0 AND recipient <> $2
         AND id > coalesce((SELECT max(id) FROM mails WHERE id < $1 AND state = 'sent'), 0) LIMIT 1`,
      [id, recipient],
    );
    return found.length > 0;
  }

  private async activeAmong(keys: string[]): Promise<string[]> {
    const found = await this.database.rows<{ key: string }>(
      'SELECT key FROM alarms WHERE site_id IS NULL AND key = ANY($1) AND closed_at IS NULL AND active',
      [keys],
    );
    return found.map(({ key }) => key);
  }

  private async wasOvertaken({ id }: Mail): Promise<boolean> {
    return (await this.database.rows(`SELECT FROM mails WHERE id > $1 AND state = 'sent' LIMIT 1`, [id])).length > 0;
  }

  /** A mail raises the alarm once, and never if it is only about mail itself. */
  private async isFirstWordOn({ id }: Mail): Promise<boolean> {
    const found = await this.database.rows(
      `UPDATE dispatches d SET address_blamed = true WHERE mail_id = $1 AND NOT address_blamed AND EXISTS (
         SELECT FROM notices n JOIN alarms a ON a.id = n.alarm_id WHERE n.dispatch_id = d.id AND a.key NOT LIKE 'mail:%')
       RETURNING id`,
      [id],
    );
    return found.length > 0;
  }
}
