import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Invalid, NotFound } from '../../platform/errors';
import { PRIORITIES } from '../../platform/priority';
import type { InstallationView } from '../../platform/settings/installation';
import { LinksAndCodes } from '../acknowledging/links-and-codes';
import { ContactChannels } from '../channels/contact-channels';
import type { ChannelName } from '../contacts/contact.entity';
import type { TestNotice } from '../contacts/contacts.schema';
import { ContactsService } from '../contacts/contacts.service';
import type { EscalationBatch } from '../escalation-batch';
import { FAIL_OVER } from '../escalation.jobs';
import { describesFault, isAlarm, type NoticeContent } from './notice-content';
import { Dispatch, type Recipient } from './notice.entity';

const TEST_WORDING = {
  subject: 'Sitewire: test notice',
  text: 'Sitewire: this is a test. Alarms will reach you in this way. There is nothing to do.',
};

/** Words one or more notices for a contact, and queues them as one mail, SMS or ring. */
@Injectable()
export class NoticeSender {
  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly channels: ContactChannels,
    private readonly codes: LinksAndCodes,
    private readonly clock: Clock,
  ) {}

  /** Gives the id of the dispatch. */
  async send(
    batch: EscalationBatch,
    recipient: Recipient,
    notices: NoticeContent[],
    installation: InstallationView,
  ): Promise<number> {
    const { contact } = recipient;
    const channel = this.channels.byName[recipient.channel];
    const code = channel.isAnsweredByCode && notices.some(isAlarm) ? await this.codes.newCode(contact.id) : null;
    // First, because a mail's link holds the dispatch's id.
    const dispatch = await this.insertDispatch(recipient, { code });
    const address = await channel.safeAddressOf(contact);
    if (address) {
      const context = { dispatch, installation, firstQueuedId: firstQueuedIdOf(batch, recipient, notices) };
      const queuedId = await channel.queue(address, await channel.word(mostUrgentFirst(batch, notices), context));
      dispatch[channel.queuedIdColumn] = queuedId;
      batch.queuedIds.set(dispatch.id, queuedId);
      batch.dispatches.push(dispatch);
    }

    const inBundle = notices.length > 1 ? `, in a bundle of ${notices.length}` : '';
    const text = `${channel.words.label} to ${contact.name}${address ? inBundle : ': there is no address to use.'}`;
    for (const alarmId of new Set(notices.map(({ alarm }) => alarm.id))) {
      batch.note(alarmId, address ? 'notice-queued' : 'notice-failed', text);
    }
    const check = address ? channel.check : { job: FAIL_OVER, afterMs: 0 };
    if (check && notices.some(describesFault)) {
      batch.addJob(check.job, { dispatchId: dispatch.id }, { runAt: this.clock.fromNow(check.afterMs) });
    }
    return dispatch.id;
  }

  /** A test goes through the same queue as a real notice, so it proves that real ones arrive. */
  async sendTest(contactId: number, name: ChannelName): Promise<TestNotice> {
    const contact = await this.contacts.get(contactId);
    const channel = this.channels.byName[name];
    const address = await channel.safeAddressOf(contact);
    if (!address) throw Invalid.field('channel', `${contact.name} has no ${channel.words.address}`);
    const queued = { [channel.queuedIdColumn]: await channel.queue(address, TEST_WORDING) };
    return this.testResult(contactId, (await this.insertDispatch({ contact, channel: name }, queued)).id);
  }

  async testResult(contactId: number, id: number): Promise<TestNotice> {
    const dispatch = await this.database.repository(Dispatch).findOneBy({ id, contactId });
    if (!dispatch) throw new NotFound('test notice', id);
    const status = (await this.channels.statusOf(dispatch)) ?? { state: 'failed', problem: null };
    return { id, channel: dispatch.channel, ...status };
  }

  private async insertDispatch({ contact, channel }: Recipient, fields: Partial<Dispatch>): Promise<Dispatch> {
    const dispatch = Object.assign(
      new Dispatch(),
      { contactId: contact.id, channel, createdAt: this.clock.now() },
      fields,
    );
    await this.database.insertAll(Dispatch, [dispatch]);
    return dispatch;
  }
}

function firstQueuedIdOf(batch: EscalationBatch, to: Recipient, [notice]: NoticeContent[]): number | undefined {
  const first = (notice ? batch.noticesOf(notice.alarm.id) : []).find(
    ({ contactId, channel, dispatchId }) =>
      contactId === to.contact.id && channel === to.channel && dispatchId !== null,
  );
  return batch.queuedIds.get(first?.dispatchId ?? null) ?? undefined;
}

/** Adds the sites too. The order matters because an SMS names only the first few notices. */
function mostUrgentFirst(batch: EscalationBatch, notices: NoticeContent[]): NoticeContent[] {
  const rank = (notice: NoticeContent): number =>
    isAlarm(notice) ? PRIORITIES.indexOf(notice.alarm.priority) : PRIORITIES.length;
  return notices.map((notice) => ({ ...notice, site: batch.siteOf(notice.alarm) })).sort((a, b) => rank(a) - rank(b));
}
