import { Injectable } from '@nestjs/common';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { Database } from '../../platform/database/database';
import { PRIORITIES } from '../../platform/priority';
import { Installation } from '../../platform/settings/installation';
import { Topic } from '../../platform/topic';
import { Tickets } from '../acknowledging/tickets';
import { CHANNEL_LABELS } from '../contacts/contact.entity';
import { Carriers, type Content } from './carriers';
import { wordMail } from './mail-wording';
import { describesFault, isAlarm, type News, titleOf } from './news';
import type { Dispatch, Recipient } from './notice.entity';
import { wordSms } from './sms-wording';

/** Words one or more notices for a contact, and queues them as one mail, SMS or ring. */
@Injectable()
export class Dispatcher {
  /** A dispatch that tells of a fault has been queued, or could not be. */
  readonly alerted = new Topic<{ dispatch: Dispatch; queued: boolean }>();

  constructor(
    private readonly database: Database,
    private readonly carriers: Carriers,
    private readonly tickets: Tickets,
    private readonly journal: AlarmJournal,
    private readonly installation: Installation,
  ) {}

  async send(recipient: Recipient, notices: News[]): Promise<Dispatch> {
    const { contact, channel } = recipient;
    const alarmIds = [...new Set(notices.map(({ alarm }) => alarm.id))];
    const asks = notices.some(isAlarm);
    const code = channel === 'sms' && asks ? await this.tickets.newCode(contact.id) : null;
    const dispatch = await this.carriers.open(recipient, code);
    const address = await this.carriers.addressOf(recipient);
    const label = `${CHANNEL_LABELS[channel]} to ${contact.name}`;
    if (address) {
      await this.carriers.send(dispatch, address, await this.word(dispatch, await this.withSites(notices)));
      const text = notices.length > 1 ? `${label}, in a bundle of ${notices.length}` : label;
      await this.journal.addToAll(alarmIds, 'notice-queued', { text });
    } else {
      await this.journal.addToAll(alarmIds, 'notice-failed', { text: `${label}: there is no address to use.` });
    }
    if (notices.some(describesFault)) await this.alerted.publish({ dispatch, queued: address !== null });
    return dispatch;
  }

  private async word(dispatch: Dispatch, bundle: News[]): Promise<Content> {
    const { timeZone, publicUrl } = await this.installation.get();
    if (dispatch.channel !== 'email') return { text: wordSms(bundle, timeZone, dispatch.code) };
    const link = `${publicUrl}/acknowledge#${this.tickets.tokenOf(dispatch)}`;
    const [first] = bundle;
    const headers = first && bundle.length === 1 ? await this.threadOf(first, dispatch.contactId) : {};
    return { ...wordMail(bundle, { timeZone, publicUrl, link }), headers };
  }

  /** RFC 5322 §3.6.4: later mails answer the first that this contact got about the alarm. */
  private async threadOf(news: News, contactId: number): Promise<Record<string, string>> {
    const first = await this.database.row<{ id: string }>(
      `SELECT (SELECT m.message_id FROM dispatches d JOIN mails m ON m.id = d.mail_id WHERE d.id = min(n.dispatch_id)) AS id
       FROM notices n WHERE alarm_id = $1 AND contact_id = $2 AND channel = 'email'`,
      [news.alarm.id, contactId],
    );
    // Outlook groups by the subject, unless it is given a topic.
    return { 'Thread-Topic': titleOf(news), ...(first?.id && { 'In-Reply-To': first.id, References: first.id }) };
  }

  /** The most pressing come first, since an SMS names only so many. */
  private async withSites(notices: News[]): Promise<News[]> {
    const found = await this.database.rows<{ id: number | null; name: string; kind: string }>(
      'SELECT id, name, kind FROM sites WHERE id = ANY($1)',
      [notices.map(({ alarm }) => alarm.siteId)],
    );
    const sites = new Map(found.map((site) => [site.id, site]));
    const rank = (news: News): number => (isAlarm(news) ? PRIORITIES.indexOf(news.alarm.priority) : PRIORITIES.length);
    return notices.map((news) => ({ ...news, site: sites.get(news.alarm.siteId) })).sort((a, b) => rank(a) - rank(b));
  }
}
