import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../libs/time';
import { MailQueue } from '../../mail/mail-queue';
import { LinksAndCodes } from '../acknowledging/links-and-codes';
import type { Contact } from '../contacts/contact.entity';
import { CHECK_MAIL } from '../escalation.jobs';
import { wordMail } from '../notices/mail-wording';
import { type NoticeContent, titleOf } from '../notices/notice-content';
import { NOTICE_PURPOSE } from '../notices/notice.entity';
import type { AttemptResult, ContactChannel, QueuedStatus, Wording, WordingContext } from './contact-channel';

@Injectable()
export class EmailChannel implements ContactChannel {
  readonly name = 'email';
  readonly words = { label: 'E-mail', inSentence: 'e-mail', address: 'e-mail address' };
  readonly substitute = 'sms';
  readonly bundling = { firstMs: 5 * SECOND, everyMs: 20 * SECOND, most: 200 };
  /** The mail queue keeps trying for days. An alarm cannot wait that long, so SMS is used after a minute. */
  readonly check = { job: CHECK_MAIL, afterMs: 55 * SECOND };
  readonly queuedIdColumn = 'mailId';

  constructor(
    private readonly mails: MailQueue,
    private readonly links: LinksAndCodes,
  ) {}

  addressOf({ email }: Contact): string | null {
    return email;
  }

  safeAddressOf({ email }: Contact): Promise<string | null> {
    return Promise.resolve(email);
  }

  async word(notices: NoticeContent[], { dispatch, installation, firstQueuedId }: WordingContext): Promise<Wording> {
    const link = `${installation.publicUrl}/acknowledge#${this.links.tokenOf(dispatch)}`;
    const wording = wordMail(notices, { ...installation, link });
    const [notice] = notices;
    if (!notice || notices.length > 1) return wording;
    // RFC 5322 §3.6.4: later mails refer to the first. Outlook groups by the subject, unless it is given a topic.
    const first = firstQueuedId === undefined ? null : await this.mails.find(firstQueuedId);
    const references = first && { 'In-Reply-To': first.messageId, References: first.messageId };
    return { ...wording, headers: { 'Thread-Topic': titleOf(notice), ...references } };
  }

  async queue(recipient: string, wording: Wording): Promise<number> {
    return (await this.mails.add({ subject: 'Sitewire', ...wording, purpose: NOTICE_PURPOSE, recipient })).id;
  }

  async statusOf(mailId: number): Promise<QueuedStatus | undefined> {
    const mail = await this.mails.find(mailId);
    return mail ? { state: mail.state, problem: mail.lastError } : undefined;
  }

  onResult(listener: (result: AttemptResult) => Promise<void>): void {
    this.mails.attempted.subscribe(async ({ mail, error }) => {
      if (mail.purpose !== NOTICE_PURPOSE) return;
      const ending = mail.state === 'queued' ? 'it will be tried again' : 'it has been given up';
      const detail = error && `${error.message} (attempt ${mail.attempts}; ${ending})`;
      await listener({ queuedId: mail.id, outcome: error ? 'failed' : 'sent', detail });
    });
  }
}
