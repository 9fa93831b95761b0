import { Injectable } from '@nestjs/common';
import { Clock, DAY, HOUR } from '../../../libs/time';
import { AlarmViews } from '../../alarms/alarm-views';
import type { Alarm } from '../../alarms/alarm.entity';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { StepChannels } from '../../escalation/policies/step-channels';
import { Coordination } from '../../platform/database/coordination';
import { Database } from '../../platform/database/database';
import { Conflict } from '../../platform/errors';
import { type Page, paginate } from '../../platform/http';
import { RecurringTasks } from '../../platform/recurring-tasks';
import { alarmPayload, type OutgoingEvent } from '../events';
import { Remembered } from '../remembered';
import { WebhookPauses } from './pauses';
import { Delivery, Webhook } from './webhook.entity';
import type { DeliveryQuery } from './webhooks.schema';

export const CHANNEL = 'webhook';
export const RANKS = { step: 0, alarm: 1, other: 2 };
export const subjectOf = (webhookId: number | ''): string => `webhooks:${webhookId}`;

const TRIED_FOR = DAY;
const LOGGED_FOR = 7 * DAY;
const PRUNED_AT_ONCE = 5000;

export const bodyOf = (type: string, timestamp: Date, data: object): string =>
  JSON.stringify({ type, timestamp, data });

/** Queues events for the webhooks that want them, in the transaction of the event, and keeps their log. */
@Injectable()
export class Deliveries {
  readonly enabled: Remembered<Webhook[]>;

  constructor(
    private readonly database: Database,
    private readonly coordination: Coordination,
    private readonly views: AlarmViews,
    private readonly pauses: WebhookPauses,
    private readonly journal: AlarmJournal,
    private readonly clock: Clock,
    channels: StepChannels,
    tasks: RecurringTasks,
  ) {
    const targets = (): Promise<Webhook[]> =>
      database.repository(Webhook).find({ where: { enabled: true }, order: { name: 'ASC' } });
    this.enabled = new Remembered(coordination, 'webhooks', targets);
    channels.register({
      name: CHANNEL,
      label: 'Webhook',
      targets: async () => (await targets()).map(({ id, name }) => ({ id, name })),
      tell: (alarm, webhookId) => this.escalate(alarm, webhookId),
    });
    tasks.onOneServer('prune-webhook-deliveries', HOUR, () => this.prune(), { name: 'webhook-log' });
  }

  list({ webhookId, state, ...page }: DeliveryQuery): Promise<Page<Delivery>> {
    const query = this.database.repository(Delivery).createQueryBuilder('delivery');
    if (webhookId) query.andWhere({ webhookId });
    if (state) query.andWhere({ state });
    return paginate(query, page);
  }

  /** Sends it now or at the end of a pause, under the same id, and tries for another day. */
  async redeliver(id: number): Promise<Delivery> {
    const delivery = await this.database.get(Delivery, id, 'delivery', { lock: true });
    const { enabled, name } = await this.database.get(Webhook, delivery.webhookId, 'webhook');
    if (!enabled) throw new Conflict(`The webhook ${name} is switched off.`);
    const again: Partial<Delivery> = {
      state: 'pending',
      nextAttemptAt: this.clock.now(),
      expiresAt: this.clock.fromNow(TRIED_FOR),
    };
    await this.database.repository(Delivery).update(id, again);
    await this.coordination.announce(subjectOf(delivery.webhookId));
    return Object.assign(delivery, again);
  }

  /** Gives up all that waits for a webhook. */
  async abandon({ id, name }: Webhook, problem: string): Promise<void> {
    const steps = await this.database.rows<{ alarmId: number }>(
      `WITH ended AS (UPDATE webhook_deliveries SET state = 'failed', problem = $2, next_attempt_at = NULL
         WHERE webhook_id = $1 AND state = 'pending' RETURNING alarm_id)
       SELECT alarm_id AS "alarmId" FROM ended WHERE alarm_id IS NOT NULL`,
      [id, problem],
    );
    const alarmIds = steps.map(({ alarmId }) => alarmId);
    await this.journal.addToAll(alarmIds, 'notice-failed', { text: `Webhook ${name}: ${problem}` });
  }

  async offer({ type, data }: OutgoingEvent): Promise<void> {
    const ids = (await this.enabled.get()).filter(({ events }) => events.includes(type)).map(({ id }) => id);
    if (ids.length > 0) await this.add(ids, type, await data(), type.startsWith('alarm.') ? RANKS.alarm : RANKS.other);
  }

  private async escalate(alarm: Alarm, webhookId: number): Promise<void> {
    const data = await alarmPayload(this.views, alarm, 'escalated');
    await this.add([webhookId], 'alarm.escalated', data, RANKS.step, alarm.id);
    const webhook = await this.database.repository(Webhook).findOneBy({ id: webhookId });
    if (!webhook) return;
    const remark = (await this.pauses.endFor(webhookId)) ? ': It waits, since the receiver has asked for a pause.' : '';
    await this.journal.add(alarm.id, 'notice-queued', { text: `Webhook ${webhook.name}${remark}` });
  }

  /** A webhook that is being removed is skipped, so that it neither holds up nor undoes the event. */
  private async add(ids: number[], type: string, data: object, rank: number, alarmId?: number): Promise<void> {
    const now = this.clock.now();
    await this.database.rows(
      `INSERT INTO webhook_deliveries
         (webhook_id, event, body, rank, alarm_id, state, created_at, next_attempt_at, expires_at)
       SELECT id, $2, $3, $4, $5, 'pending', $6, $6, $7 FROM webhooks WHERE id = ANY($1) AND enabled
       FOR KEY SHARE SKIP LOCKED RETURNING pg_notify('sitewire', $8::text || webhook_id)`,
      [ids, type, bodyOf(type, now, data), rank, alarmId, now, this.clock.fromNow(TRIED_FOR), subjectOf('')],
    );
  }

  private async prune(): Promise<void> {
    for (let removed = PRUNED_AT_ONCE; removed === PRUNED_AT_ONCE;) {
      const rows = await this.database.detached(() =>
        this.database.rows(
          `DELETE FROM webhook_deliveries WHERE id IN (SELECT id FROM webhook_deliveries
           WHERE state <> 'pending' AND expires_at < $1 LIMIT $2 FOR UPDATE SKIP LOCKED) RETURNING id`,
          [this.clock.fromNow(TRIED_FOR - LOGGED_FOR), PRUNED_AT_ONCE],
        ),
      );
      removed = rows.length;
    }
  }
}
