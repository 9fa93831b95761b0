import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { Clock, MINUTE } from '../../../libs/time';
import { AlarmsService } from '../../alarms/alarms.service';
import { Database } from '../../platform/database/database';
import { Jobs } from '../../platform/jobs/jobs';
import { Installation, type InstallationView } from '../../platform/settings/installation';
import { ContactChannels } from '../channels/contact-channels';
import type { EscalationBatch, PlannedNotice } from '../escalation-batch';
import { EscalationStore } from '../escalation-store';
import { type NoticeQueue, SEND_BUNDLE } from '../escalation.jobs';
import { FLOOD } from '../flood';
import { NoticeSender } from './notice-sender';
import { Notice } from './notice.entity';
import { activityOf, type QueueActivity } from './notices.queries';

/** Ten alarms and their ten "cleared" notices. Beyond this a contact's notices are bundled, even without a flood. */
const MOST_SINGLE_DISPATCHES = 2 * FLOOD.alarms;

/** Up to this many dispatches, bundles follow each other sooner, so that a small flood is told within seconds. */
const EARLY_DISPATCHES = FLOOD.alarms + 5;

const keyOf = ({ contactId, channel }: NoticeQueue): string => `${contactId} ${channel}`;

/** Sends each notice at once, or holds it for a bundle. */
@Injectable()
export class Notifier {
  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly store: EscalationStore,
    private readonly channels: ContactChannels,
    private readonly sender: NoticeSender,
    private readonly installation: Installation,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.handle(SEND_BUNDLE, (queue) => this.sendBundle(queue));
  }

  /** Sends or holds the batch's planned notices, and stores the batch. A held notice costs no statement of its own. */
  async commit(batch: EscalationBatch): Promise<void> {
    const queues = await this.activityFor(batch.planned);
    let installation: InstallationView | undefined;
    for (const notice of batch.planned) {
      const queue = queues.get(keyOf(notice));
      if (!queue || queue.hasBundle) continue;
      const runAt = this.nextBundleAt(queue, notice);
      if (runAt) {
        batch.addJob(SEND_BUNDLE, { contactId: notice.contactId, channel: notice.channel }, { runAt });
        queue.hasBundle = true;
      } else {
        installation ??= await this.installation.get();
        notice.dispatchId = await this.sender.send(batch, notice, [notice], installation);
        queue.lastSentAt = this.clock.now();
        queue.dispatches++;
      }
    }
    await this.store.save(batch);
  }

  private async activityFor(notices: NoticeQueue[]): Promise<Map<string, QueueActivity>> {
    if (notices.length === 0) return new Map();
    const queues = [...new Map(notices.map((notice) => [keyOf(notice), notice])).values()];
    // The period has an end, so that what was sent before the clock was set back does not count.
    const [from, to] = [this.clock.fromNow(-FLOOD.within), this.clock.fromNow(MINUTE)];
    const found = await this.database.all(activityOf(queues, from, to, MOST_SINGLE_DISPATCHES));
    return new Map(found.map((queue) => [keyOf(queue), queue]));
  }

  /** Undefined if the notice may go at once. */
  private nextBundleAt({ lastSentAt, dispatches, alarms }: QueueActivity, notice: PlannedNotice): Date | undefined {
    if (!lastSentAt) return undefined;
    const { everyMs, firstMs = everyMs, always = false } = this.channels.byName[notice.channel].bundling;
    // Alarms that were raised after this one do not count, so it does not matter how late its event is handled.
    const place = alarms.findIndex(
      ({ alarmId, at }) => alarmId === notice.alarmId && at.getTime() === notice.raisedAt?.getTime(),
    );
    const isFlood = (place < 0 ? alarms.length : place + 1) > FLOOD.alarms;
    const isBundled = always || isFlood || dispatches >= MOST_SINGLE_DISPATCHES;
    const dueAt = new Date(lastSentAt.getTime() + (dispatches < EARLY_DISPATCHES ? firstMs : everyMs));
    return isBundled && dueAt > this.clock.now() ? dueAt : undefined;
  }

  private async sendBundle(queue: NoticeQueue): Promise<{ again: Date } | undefined> {
    const { everyMs, most } = this.channels.byName[queue.channel].bundling;
    const notices = this.database.repository(Notice);
    const where = { ...queue, dispatchId: IsNull() };
    const held = await notices.find({ where, order: { id: 'ASC' }, take: most, lock: { mode: 'pessimistic_write' } });
    if (held.length > 0) await this.sendHeld(queue, held);
    if (!(await notices.existsBy(where))) return undefined;
    return { again: this.clock.fromNow(held.length === most ? 0 : everyMs) };
  }

  private async sendHeld({ contactId, channel }: NoticeQueue, held: Notice[]): Promise<void> {
    const found = await this.alarms.withIds(held.map(({ alarmId }) => alarmId));
    const batch = await this.store.load(found);
    const alarms = new Map(found.map((alarm) => [alarm.id, batch.asAnnounced(alarm)]));
    const isOutdated = ({ kind, alarmId }: Notice): boolean => kind === 'cleared' && !!alarms.get(alarmId)?.active;
    const outdated = held.filter(isOutdated).map(({ id }) => id);
    // Deleted, so that this contact is told when the alarm clears again.
    if (outdated.length > 0) await this.database.repository(Notice).delete(outdated);
    const bundle = held.flatMap((notice) => {
      const alarm = alarms.get(notice.alarmId);
      return alarm && !isOutdated(notice) ? [{ alarm, kind: notice.kind, actor: notice.actor }] : [];
    });
    const [contact] = batch.audience.contacts([contactId]);
    if (!contact || bundle.length === 0) return;
    const dispatchId = await this.sender.send(batch, { contact, channel }, bundle, await this.installation.get());
    await this.database.repository(Notice).update({ id: In(held.map(({ id }) => id)) }, { dispatchId });
    await this.store.save(batch);
  }
}
