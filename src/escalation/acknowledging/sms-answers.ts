import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { Clock, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { type AnswerReader, type IncomingMessage } from '../../messages/inbox/incoming-message';
import { Outbox } from '../../messages/outbox/outbox';
import { Database } from '../../platform/database/database';
import { SitesService } from '../../sites/sites.service';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { shorten } from '../notices/notice-content';
import { Dispatch } from '../notices/notice.entity';
import { lastUnansweredDispatch, messagesTo, smsTextsOf } from '../notices/notices.queries';
import { Escalator } from '../steps/escalator';
import { Acknowledger } from './acknowledger';
import { codesIn, intentOf } from './answer-text';
import { ANSWER_WITHIN, LinksAndCodes } from './links-and-codes';

/** Hints are limited, because a phone that answers automatically would otherwise exchange SMS with us for ever. */
const HINT_EVERY = 10 * MINUTE;
const MOST_HINTS = 10;
const HINT = 'notice-hint';
const TOO_LATE = 'That alarm is dealt with already, or has come again with a new code.';

/** Reads a contact's answer to an SMS, and replies with the result, so that a mistyped code does not go unnoticed. */
@Injectable()
export class SmsAnswers implements AnswerReader {
  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly linksAndCodes: LinksAndCodes,
    private readonly acknowledger: Acknowledger,
    private readonly escalator: Escalator,
    private readonly journal: AlarmJournal,
    private readonly sites: SitesService,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  async candidatesAmong(messages: IncomingMessage[]): Promise<IncomingMessage[]> {
    const ofNoSite = messages.filter(({ site, channel }) => !site && channel === 'sms');
    const contacts = await this.contacts.byNumbers(ofNoSite.map(({ from }) => from));
    return ofNoSite.filter(({ from }) => contacts.has(from));
  }

  async read({ from, text }: IncomingMessage): Promise<string | undefined> {
    const contact = (await this.contacts.byNumbers([from])).get(from);
    if (!contact) return undefined;
    const named = (await this.linksAndCodes.byCodes(contact.id, codesIn(text))).map(({ id }) => id);
    const dispatchIds = named.length > 0 ? named : await this.lastAwaited(contact);
    if (dispatchIds.length === 0) return undefined;
    const quotable = (await this.database.all(smsTextsOf(dispatchIds))).map((sms) => sms.text);
    const intent = intentOf(text, quotable);
    if (intent === 'yes' && named.length > 0) {
      await this.accept(contact, dispatchIds);
      return 'acknowledgement';
    }

    const covered = await this.acknowledger.covered(dispatchIds, { lock: true });
    const alarms = covered.filter(({ awaits }) => awaits).map(({ alarm }) => alarm);
    const ids = alarms.map(({ id }) => id);
    const remark = { actor: contact.name, text: `By SMS: ${shorten(text, 500)}` };
    await this.journal.addToAll(ids, intent === 'no' ? 'declined' : 'answered', remark);
    if (alarms.length === 0) await this.hint(contact, TOO_LATE);
    else if (intent === 'no' && (await this.isFirstRefusal(dispatchIds))) await this.decline(contact, alarms);
    // A hint holds no code, so an answer with a code cannot be an automatic reply to a hint.
    else await this.hint(contact, 'Reply with the five digits of the alarm, and nothing else.', named.length > 0);
    return named.length > 0 ? 'answer' : undefined;
  }

  private async accept(contact: Contact, dispatchIds: number[]): Promise<void> {
    const alarms = await this.acknowledger.acknowledge({ contact, dispatchIds, by: 'SMS' });
    const [first] = alarms;
    if (first) {
      const siteName = (await this.sites.namesOf([first])).get(first.siteId);
      const title = shorten([siteName, first.name].filter(Boolean).join(': '), 120);
      const what = alarms.length === 1 ? title : `${alarms.length} alarms`;
      await this.reply(contact, 'notice-receipt', `You have acknowledged ${what}`);
    } else {
      await this.hint(contact, TOO_LATE);
    }
  }

  private async decline(contact: Contact, alarms: Alarm[]): Promise<void> {
    const isPassedOn = await this.escalator.passOn(alarms, contact.id);
    await this.hint(contact, isPassedOn ? 'Others are being told now.' : 'There is nobody else to tell.', true);
  }

  /** One notice moves an escalation on once, however often it is declined. */
  private async isFirstRefusal(dispatchIds: number[]): Promise<boolean> {
    const undeclined = { id: In(dispatchIds), declined: false };
    return Boolean((await this.database.repository(Dispatch).update(undeclined, { declined: true })).affected);
  }

  /** An answer without a valid code is taken to be about the last notice that still waits for an answer. */
  private async lastAwaited({ id }: Contact): Promise<number[]> {
    const found = await this.database.all(lastUnansweredDispatch(id, this.clock.fromNow(-ANSWER_WITHIN)));
    return found.map((dispatch) => dispatch.id);
  }

  /** `isFromPerson`: the answer was surely not automatic, so more hints are allowed. */
  private async hint(contact: Contact, advice: string, isFromPerson = false): Promise<void> {
    const [from, to] = [this.clock.fromNow(-HINT_EVERY), this.clock.fromNow(HINT_EVERY)];
    const recent = await this.database.all(messagesTo(contact.phone, HINT, from, to));
    if (recent.length < (isFromPerson ? MOST_HINTS : 1)) {
      await this.reply(contact, HINT, `Nothing was acknowledged. ${advice}`);
    }
  }

  private async reply({ phone }: Contact, purpose: string, text: string): Promise<void> {
    if (phone)
      await this.outbox.add({ to: phone, text: `Sitewire: ${text}`, purpose, repeatable: true, validityMinutes: 60 });
  }
}
