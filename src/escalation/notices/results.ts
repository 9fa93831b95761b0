import { Injectable } from '@nestjs/common';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import type { Call } from '../../calls/call.entity';
import { CallLog } from '../../calls/call-log';
import { MailQueue } from '../../mail/mail-queue';
import type { Message } from '../../messages/message.entity';
import { Outbox } from '../../messages/outbox/outbox';
import { Database } from '../../platform/database/database';
import { CHANNEL_LABELS, type ContactChannel } from '../contacts/contact.entity';
import { NOTICE_PURPOSE } from './notice.entity';
import { Takeover } from './takeover';

type Carrier = 'mail_id' | 'message_id' | 'call_id';
type Outcome = 'sent' | 'delivered' | 'failed';

/** Puts the result of every attempt on the timelines of the alarms that it was about. */
@Injectable()
export class Results {
  constructor(
    private readonly database: Database,
    private readonly journal: AlarmJournal,
    private readonly takeover: Takeover,
    mails: MailQueue,
    outbox: Outbox,
    calls: CallLog,
  ) {
    mails.attempted.subscribe(async ({ mail, error }) => {
      if (mail.purpose !== NOTICE_PURPOSE) return;
      const ending = mail.state === 'queued' ? 'it will be tried again' : 'it has been given up';
      const problem = error && `${error.message} (attempt ${mail.attempts}; ${ending})`;
      await this.record('mail_id', mail.id, error ? 'failed' : 'sent', problem);
    });
    outbox.changed.subscribe(async (message) => message.meaning === NOTICE_PURPOSE && this.followSms(message));
    calls.ended.subscribe(async (call) => call.purpose === NOTICE_PURPOSE && this.followRing(call));
  }

  private async followSms({ id, state, problem }: Message): Promise<void> {
    const outcome = state === 'sent' || state === 'delivered' ? state : 'failed';
    const ending = state === 'queued' ? ' It will be tried again.' : '';
    const dispatchId = await this.record('message_id', id, outcome, problem && problem + ending);
    if (dispatchId && outcome === 'failed' && state !== 'queued') await this.takeover.soon(dispatchId);
  }

  private async followRing({ id, state, problem }: Call): Promise<void> {
    const rang = ['rang', 'answered', 'no-answer'].includes(state);
    const dispatchId = await this.record('call_id', id, rang ? 'sent' : 'failed', problem ?? state);
    if (dispatchId && !rang) await this.takeover.soon(dispatchId);
  }

  /** Gives the dispatch's id, unless it was about no alarm. */
  private async record(
    carrier: Carrier,
    id: number,
    outcome: Outcome,
    detail?: string | null,
  ): Promise<number | undefined> {
    const found = await this.database.row<{ id: number; channel: ContactChannel; name: string; alarmIds: number[] }>(
      `SELECT d.id, d.channel, c.name, array(SELECT DISTINCT alarm_id FROM notices WHERE dispatch_id = d.id) AS "alarmIds"
       FROM dispatches d JOIN contacts c ON c.id = d.contact_id WHERE d.${carrier} = $1`,
      [id],
    );
    if (!found?.alarmIds.length) return undefined;
    const text = [`${CHANNEL_LABELS[found.channel]} to ${found.name}`, detail].filter(Boolean).join(': ');
    await this.journal.addToAll(found.alarmIds, `notice-${outcome}`, { text });
    return found.id;
  }
}
