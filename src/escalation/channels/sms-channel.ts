import { Injectable } from '@nestjs/common';
import { MINUTE } from '../../../libs/time';
import { Outbox } from '../../messages/outbox/outbox';
import { Database } from '../../platform/database/database';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { FAIL_OVER } from '../escalation.jobs';
import type { NoticeContent } from '../notices/notice-content';
import { NOTICE_PURPOSE } from '../notices/notice.entity';
import { statusOfMessage } from '../notices/notices.queries';
import { wordSms } from '../notices/sms-wording';
import type { AttemptResult, ContactChannel, QueuedStatus, Wording, WordingContext } from './contact-channel';

@Injectable()
export class SmsChannel implements ContactChannel {
  readonly name = 'sms';
  readonly words = { label: 'SMS', inSentence: 'SMS', address: 'phone number' };
  readonly substitute = 'email';
  readonly isAnsweredByCode = true;
  /** An SMS names the first few notices of a bundle, and counts the rest. */
  readonly bundling = { everyMs: MINUTE, most: 2000 };
  /** The outbox waits up to a day for a modem. An alarm cannot wait that long, so it is mailed after three minutes. */
  readonly check = { job: FAIL_OVER, afterMs: 3 * MINUTE };
  readonly queuedIdColumn = 'messageId';

  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly outbox: Outbox,
  ) {}

  addressOf({ phone }: Contact): string | null {
    return phone;
  }

  safeAddressOf(contact: Contact): Promise<string | null> {
    return this.contacts.safeNumberOf(contact);
  }

  word(notices: NoticeContent[], { dispatch, installation }: WordingContext): Wording {
    return { text: wordSms(notices, installation.timeZone, dispatch.code) };
  }

  async queue(to: string, { text }: Wording): Promise<number> {
    const how = { priority: 'high', repeatable: true, mustBeTried: true } as const;
    return (await this.outbox.add({ to, text, purpose: NOTICE_PURPOSE, ...how })).id;
  }

  statusOf(messageId: number): Promise<QueuedStatus | undefined> {
    return this.database.first(statusOfMessage(messageId));
  }

  onResult(listener: (result: AttemptResult) => Promise<void>): void {
    this.outbox.changed.subscribe(async ({ id, meaning, state, problem }) => {
      if (meaning !== NOTICE_PURPOSE) return;
      const outcome = state === 'sent' || state === 'delivered' ? state : 'failed';
      const detail = problem && problem + (state === 'queued' ? ' It will be tried again.' : '');
      await listener({ queuedId: id, outcome, detail, needsFailover: outcome === 'failed' && state !== 'queued' });
    });
  }
}
