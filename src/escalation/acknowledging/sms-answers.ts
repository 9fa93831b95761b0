import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../../libs/time';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { type AnswerReader, type IncomingMessage } from '../../messages/inbox/incoming-message';
import { Outbox } from '../../messages/outbox/outbox';
import { Database } from '../../platform/database/database';
import { SitesService } from '../../sites/sites.service';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { shorten } from '../notices/news';
import { Escalator } from '../steps/escalator';
import { Acknowledger } from './acknowledger';
import { codesIn, intentOf } from './answer-text';
import { TICKET_LIFE, Tickets } from './tickets';

/** No oftener, or we would talk on for ever with a phone that answers by itself. */
const HINT_EVERY = 10 * MINUTE;
const MOST_HINTS = 10;
const HINT = 'notice-hint';
const TOO_LATE = 'That alarm is dealt with already, or has come again with a new code.';

/** Reads a contact's answer to an SMS, and says what came of it: nobody should go back to sleep on a mistyped code. */
@Injectable()
export class SmsAnswers implements AnswerReader {
  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly tickets: Tickets,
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
    const named = (await this.tickets.byCodes(contact.id, codesIn(text))).map(({ id }) => id);
    const dispatchIds = named.length > 0 ? named : await this.lastAwaited(contact);
    if (dispatchIds.length === 0) return undefined;
    const intent = intentOf(text, await this.textsOf(dispatchIds));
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
    // A phone that answers by itself has no code, since a hint holds none.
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
    let isPassedOn = true;
    for (const alarm of alarms) isPassedOn = (await this.escalator.passOn(alarm, contact.id)) && isPassedOn;
    await this.hint(contact, isPassedOn ? 'Others are being told now.' : 'There is nobody else to tell.', true);
  }

  /** One notice moves an escalation on once, however often it is declined. */
  private async isFirstRefusal(dispatchIds: number[]): Promise<boolean> {
    const sql = 'UPDATE dispatches SET declined = true WHERE id = ANY($1) AND NOT declined RETURNING id';
    return (await this.database.rows(sql, [dispatchIds])).length > 0;
  }

  /** What an answer without a good code is taken to be about. */
  private async lastAwaited({ id }: Contact): Promise<number[]> {
    const found = await this.database.rows<{ id: number }>(
      `SELECT d.id FROM dispatches d JOIN notices n ON n.dispatch_id = d.id JOIN alarms a ON a.id = n.alarm_id
       WHERE d.contact_id = $1 AND d.channel = 'sms' AND d.created_at > $2 AND n.kind = 'alarm' AND n.round = a.round
         AND a.state = 'unacknowledged' ORDER BY d.id DESC LIMIT 1`,
      [id, this.clock.fromNow(-TICKET_LIFE)],
    );
    return found.map((dispatch) => dispatch.id);
  }

  private async textsOf(dispatchIds: number[]): Promise<string[]> {
    const found = await this.database.rows<{ text: string }>(
      'SELECT text FROM dispatches d JOIN messages m ON m.id = d.message_id WHERE d.id = ANY($1)',
      [dispatchIds],
    );
    return found.map(({ text }) => text);
  }

  private async hint(contact: Contact, advice: string, isOwed = false): Promise<void> {
    const recent = await this.database.rows(
      'SELECT FROM messages WHERE meaning = $1 AND peer = $2 AND created_at BETWEEN $3 AND $4',
      [HINT, contact.phone, this.clock.fromNow(-HINT_EVERY), this.clock.fromNow(HINT_EVERY)],
    );
    if (recent.length < (isOwed ? MOST_HINTS : 1))
      await this.reply(contact, HINT, `Nothing was acknowledged. ${advice}`);
  }

  private async reply({ phone }: Contact, purpose: string, text: string): Promise<void> {
    if (phone)
      await this.outbox.add({ to: phone, text: `Sitewire: ${text}`, purpose, repeatable: true, validityMinutes: 60 });
  }
}
