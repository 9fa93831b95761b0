import { Injectable } from '@nestjs/common';
import { AlarmsService } from '../../alarms/alarms.service';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { Database } from '../../platform/database/database';
import { Jobs } from '../../platform/jobs/jobs';
import type { AttemptResult, ContactChannel } from '../channels/contact-channel';
import { ContactChannels } from '../channels/contact-channels';
import { EscalationStore } from '../escalation-store';
import { FAIL_OVER } from '../escalation.jobs';
import { awaitsAnswer, isAboutPresentRound } from '../steps/alarm-order';
import { describesFault } from './notice-content';
import { Dispatch, Notice } from './notice.entity';
import { dispatchOf } from './notices.queries';
import { Notifier } from './notifier';

/**
 * Follows what becomes of each dispatch. When one does not get through, its alarms are also sent by the substitute
 * channel. The first channel goes on trying.
 */
@Injectable()
export class ChannelFailover {
  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly journal: AlarmJournal,
    private readonly store: EscalationStore,
    private readonly channels: ContactChannels,
    private readonly notifier: Notifier,
    private readonly jobs: Jobs,
  ) {
    jobs.handle(FAIL_OVER, ({ dispatchId }) => this.failOver(dispatchId));
    for (const channel of Object.values(channels.byName)) channel.onResult((result) => this.record(channel, result));
  }

  /** Does nothing for a dispatch that has left meanwhile, or has had its failover. */
  async failOver(id: number): Promise<void> {
    const dispatches = this.database.repository(Dispatch);
    const dispatch = await dispatches.findOneBy({ id, takenOver: false });
    if (!dispatch || ['sent', 'delivered'].includes((await this.channels.statusOf(dispatch))?.state ?? '')) return;
    const notices = await this.database.repository(Notice).findBy({ dispatchId: id });
    const alarmIds = notices.filter(describesFault).map(({ alarmId }) => alarmId);
    const alarms = await this.alarms.withIds(alarmIds, { lock: true });
    if (!(await dispatches.update({ id, takenOver: false }, { takenOver: true })).affected) return;

    const batch = await this.store.load(alarms);
    const { words, substitute } = this.channels.byName[dispatch.channel];
    const [contact] = batch.audience.contacts([dispatch.contactId]);
    if (!contact) return;
    const recipients =
      contact.enabled && this.channels.byName[substitute].addressOf(contact)
        ? [{ contact, channel: substitute }]
        : batch.audience.fallback(substitute).filter(({ channel }) => channel === substitute);
    const failure = `${words.label} to ${contact.name} is not getting through`;
    for (const alarm of alarms) {
      // Read under the alarm's lock, because the notice may have been carried over to a new round meanwhile.
      const notice = batch.noticesOf(alarm.id).findLast((one) => one.dispatchId === id && describesFault(one));
      if (!notice || !isAboutPresentRound(notice.round, alarm, batch.escalationOf(alarm.id))) continue;
      if (notice.kind === 'alarm' ? !awaitsAnswer(alarm.state) : alarm.state !== 'acknowledged') continue;
      if (recipients.length === 0) {
        batch.note(alarm.id, 'unreachable', `${failure}, and there is no other way to tell them.`);
      }
      // Once in each wave, so that two failing channels do not hand an alarm back and forth for ever.
      for (const recipient of recipients.filter((one) => !batch.hasTold(one, notice))) {
        batch.note(alarm.id, 'fallback', `${failure}, so ${recipient.contact.name} is told another way.`);
        batch.tell(recipient, { alarm, kind: notice.kind, wave: notice.wave });
      }
    }
    await this.notifier.commit(batch);
  }

  /** Puts the result of an attempt on the timelines of the alarms that it was about. */
  private async record(channel: ContactChannel, result: AttemptResult): Promise<void> {
    const dispatch = await this.database.first(dispatchOf(channel.queuedIdColumn, result.queuedId));
    if (!dispatch?.alarmIds.length) return;
    const text = [`${channel.words.label} to ${dispatch.contactName}`, result.detail].filter(Boolean).join(': ');
    await this.journal.addToAll(dispatch.alarmIds, `notice-${result.outcome}`, { text });
    if (result.needsFailover) await this.jobs.queue(FAIL_OVER).add({ dispatchId: dispatch.id });
  }
}
