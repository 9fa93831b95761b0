import { Injectable } from '@nestjs/common';
import { MINUTE } from '../../../libs/time';
import { CallLog } from '../../calls/call-log';
import { Ringer } from '../../calls/ringer';
import { Database } from '../../platform/database/database';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { NOTICE_PURPOSE } from '../notices/notice.entity';
import { statusOfCall } from '../notices/notices.queries';
import type { AttemptResult, ContactChannel, QueuedStatus, Wording } from './contact-channel';

const RING_SECONDS = 25;

/** Lets the contact's phone ring, and says nothing. */
@Injectable()
export class RingChannel implements ContactChannel {
  readonly name = 'ring';
  readonly words = { label: 'Ring', inSentence: 'a ring', address: 'phone number' };
  readonly substitute = 'email';
  readonly textSubstitute = 'sms';
  /** Rings are always bundled, because a second ring tells nothing new, and each keeps a modem busy. */
  readonly bundling = { everyMs: 2 * MINUTE, most: 2000, always: true };
  readonly queuedIdColumn = 'callId';

  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly ringer: Ringer,
    private readonly calls: CallLog,
  ) {}

  addressOf({ phone }: Contact): string | null {
    return phone;
  }

  safeAddressOf(contact: Contact): Promise<string | null> {
    return this.contacts.safeNumberOf(contact);
  }

  word(): Wording {
    return { text: '' };
  }

  async queue(to: string): Promise<number> {
    return (await this.ringer.ring({ to, seconds: RING_SECONDS, purpose: NOTICE_PURPOSE })).id;
  }

  statusOf(callId: number): Promise<QueuedStatus | undefined> {
    return this.database.first(statusOfCall(callId));
  }

  onResult(listener: (result: AttemptResult) => Promise<void>): void {
    this.calls.ended.subscribe(async ({ id, purpose, state, problem }) => {
      if (purpose !== NOTICE_PURPOSE) return;
      const outcome = ['rang', 'answered', 'no-answer'].includes(state) ? 'sent' : 'failed';
      await listener({ queuedId: id, outcome, detail: problem ?? state, needsFailover: outcome === 'failed' });
    });
  }
}
