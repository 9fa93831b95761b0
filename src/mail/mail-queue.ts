import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { MoreThan, MoreThanOrEqual } from 'typeorm';
import { Clock, SECOND } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Events } from '../platform/events/events';
import { type Page, paginate } from '../platform/http';
import { type JobQueue, LANE_NAMES } from '../platform/jobs/job';
import { Jobs } from '../platform/jobs/jobs';
import { Lifecycle } from '../platform/lifecycle';
import { storable } from '../platform/text';
import { Topic } from '../platform/topic';
import { Mail } from './mail.entity';
import { MAIL_FAILED } from './mail.events';
import { otherRefusedMail, queuedMail } from './mail.queries';
import type { MailQuery, MailView } from './mail.schema';
import { LoginRefused, type MailError } from './mail-error';
import { MailExchanges, type ExchangeResult } from './mail-exchanges';
import { retryWait } from './mail-retries';
import { MailServer } from './mail-server';

interface NewMail {
  purpose: string;
  recipient: string;
  subject: string;
  text: string;
  html?: string;
  /** Give one, in angle brackets, to refer to this mail from later ones. */
  messageId?: string;
  headers?: Record<string, string>;
  /** For mail that is not about an alarm. It goes in a lane of its own, so that it cannot delay an alarm. */
  routine?: boolean;
}

interface Delivery {
  mailId: number;
  /** For a job that watches a stalled exchange: the attempts before it. It sends only if that exchange is lost. */
  stalledAfter?: number;
}

const LOOK_AGAIN = 5 * SECOND;

/** Durable outgoing mail, delivered at least once. */
@Injectable()
export class MailQueue {
  /** After each attempt, with the mail's new state. */
  readonly attempted = new Topic<{ mail: Mail; error?: MailError }>();
  private readonly urgent: JobQueue<Delivery>;
  private readonly routine: JobQueue<Delivery>;

  constructor(
    private readonly database: Database,
    private readonly exchanges: MailExchanges,
    private readonly clock: Clock,
    server: MailServer,
    jobs: Jobs,
    lifecycle: Lifecycle,
    private readonly events: Events,
  ) {
    const define = (kind: string, name: string): JobQueue<Delivery> => {
      const queue: JobQueue<Delivery> = jobs.define(kind, (job) => this.deliver(queue, job), { name });
      return queue;
    };
    this.urgent = define('deliver-mail', LANE_NAMES.mail);
    this.routine = define('deliver-routine-mail', 'routine-mail');
    server.changed.subscribe(() => this.retryNow());
    lifecycle.serving.subscribe(() => this.retryNow());
  }

  find(id: number): Promise<Mail | null> {
    return this.database.repository(Mail).findOneBy({ id });
  }

  isAnyWaiting(): Promise<boolean> {
    return this.database.repository(Mail).existsBy({ state: 'queued' });
  }

  /** Whether a mail with a higher id has been sent: at any time, or at `since` or later. */
  hasSentAny(afterId: number, since = new Date(0)): Promise<boolean> {
    return this.database.repository(Mail).existsBy({ id: MoreThan(afterId), sentAt: MoreThanOrEqual(since) });
  }

  /** Whether mail to other addresses is failing too. */
  async areOthersRefused(mail: Mail): Promise<boolean> {
    return (await this.database.run(otherRefusedMail(mail))) > 0;
  }

  /** Joins the transaction that is under way. */
  async add({ routine, subject, text, html, messageId, headers = {}, ...rest }: NewMail): Promise<Mail> {
    const mail = Object.assign(new Mail(), {
      ...rest,
      subject: oneLine(subject).slice(0, 250),
      text: storable(text),
      html: html === undefined ? null : storable(html),
      messageId: messageId ?? `<${randomUUID()}@sitewire.invalid>`,
      headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, oneLine(value)])),
      state: 'queued',
      attempts: 0,
      lastError: null,
      loginRefusedAt: null,
      createdAt: this.clock.now(),
      sentAt: null,
    } satisfies Partial<Mail>);
    await this.database.insertAll(Mail, [mail]);
    await (routine ? this.routine : this.urgent).add({ mailId: mail.id });
    return mail;
  }

  list({ state, ...page }: MailQuery): Promise<Page<MailView>> {
    return paginate(
      this.database
        .repository(Mail)
        .createQueryBuilder('mail')
        .where(state ? { state } : {}),
      page,
    );
  }

  /** For when the server is known to work again, or has been changed. */
  async retryNow(): Promise<void> {
    await this.urgent.hurry();
    await this.routine.hurry();
  }

  private async deliver(queue: JobQueue<Delivery>, job: Delivery): Promise<{ again: Date } | undefined> {
    const { mailId, stalledAfter } = job;
    const later = { again: this.clock.fromNow(LOOK_AGAIN) };
    const mail = await this.database.first(queuedMail(mailId));
    if (!mail || (stalledAfter ?? mail.attempts) !== mail.attempts) return undefined;
    if (stalledAfter !== undefined) {
      if (await this.exchanges.isStalled(mail)) return later;
      // The exchange may have ended since the mail was read.
      if (!(await this.database.repository(Mail).existsBy({ id: mailId, attempts: stalledAfter }))) return undefined;
    }
    if (!this.exchanges.hasRoomFor(mail)) return later;
    const result = await this.exchanges.start(mail, (late) =>
      this.database.repeatableTransaction(() => this.record(queue, mail, late)),
    );
    if (result === 'stalled') await queue.add({ mailId, stalledAfter: mail.attempts }, this.clock.fromNow(LOOK_AGAIN));
    else await this.record(queue, mail, result);
    return undefined;
  }

  private async record(queue: JobQueue<Delivery>, before: Mail, { error }: ExchangeResult): Promise<void> {
    const attempts = before.attempts + 1;
    // A new secret may have to wait for an administrator's return, so no mail is given up while the login is refused.
    const loginRefusedAt = error instanceof LoginRefused ? this.clock.now() : before.loginRefusedAt;
    const wait = error && retryWait(attempts, this.clock.since(loginRefusedAt ?? before.createdAt), error.fault);
    const outcome: Partial<Mail> = error
      ? { attempts, state: wait === undefined ? 'failed' : 'queued', lastError: error.message, loginRefusedAt }
      : { attempts, state: 'sent', lastError: null, sentAt: this.clock.now() };
    // A stalled attempt may have been taken for lost and repeated. If the repeat has ended first, its result stays.
    const unchanged = { id: before.id, state: 'queued', ...(error && { attempts: before.attempts }) } as const;
    if (!(await this.database.repository(Mail).update(unchanged, outcome)).affected) return;
    await this.attempted.publish({ mail: { ...before, ...outcome }, error });
    if (error) await this.events.publish([MAIL_FAILED.of({ mailId: before.id, fault: error.fault })]);
    if (wait !== undefined) await queue.add({ mailId: before.id }, this.clock.fromNow(wait));
    else if (!error && attempts > 1) await this.retryNow();
  }
}

function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').trim();
}
