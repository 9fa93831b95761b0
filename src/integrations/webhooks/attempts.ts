import { Injectable } from '@nestjs/common';
import { Clock, HOUR, MINUTE, SECOND } from '../../../libs/time';
import { AlarmsService, type Cause } from '../../alarms/alarms.service';
import { AlarmJournal } from '../../alarms/journal/alarm-journal';
import { ClockWatch } from '../../platform/clock-watch';
import { Database } from '../../platform/database/database';
import { Secrets } from '../../platform/secrets/secrets';
import { type CallResult, HttpCaller } from '../outbound/http-caller';
import { signedHeaders } from './signature';
import { Delivery, Webhook } from './webhook.entity';

const WAITS = [10 * SECOND, 30 * SECOND, MINUTE, 5 * MINUTE, 10 * MINUTE, 30 * MINUTE];
const ALARM_AFTER = 5 * MINUTE;

export const causeOf = ({ id }: Webhook): Cause => ({ siteId: null, key: `webhook:${id}` });

/** A step's notice is not given up by the clock alone, which may have jumped. */
const isOwedAttempts = ({ alarmId, attempts }: Delivery): boolean => alarmId !== null && attempts < WAITS.length;

/** One try at a delivery, and all that follows from its result. */
@Injectable()
export class DeliveryAttempts {
  constructor(
    private readonly database: Database,
    private readonly caller: HttpCaller,
    private readonly secrets: Secrets,
    private readonly alarms: AlarmsService,
    private readonly journal: AlarmJournal,
    private readonly clock: Clock,
    clockWatch: ClockWatch,
  ) {
    clockWatch.setBack.subscribe((now) =>
      database.rows(
        `UPDATE webhook_deliveries SET next_attempt_at = $1 WHERE state = 'pending' AND next_attempt_at > $1`,
        [now],
      ),
    );
  }

  post({ sealedUrl, sealedSecret }: Webhook, id: string, body: string): Promise<CallResult> {
    return this.caller.call(() => ({
      url: this.secrets.open(sealedUrl),
      method: 'POST',
      headers: {
        'Content-Type': 'application/json',
        ...signedHeaders(this.secrets.open(sealedSecret), id, this.clock.now(), body),
      },
      body,
    }));
  }

  /** No connection to the database is held while the other side takes its time. */
  async make(webhook: Webhook, delivery: Delivery): Promise<void> {
    if (delivery.expiresAt <= this.clock.now() && !isOwedAttempts(delivery))
      return this.database.transaction(() => this.expire(webhook, delivery));
    const result = await this.post(webhook, delivery.deliveryId, delivery.body);
    if (!result.ok && this.caller.isStopped) return;
    await this.database.transaction(() => this.record(delivery, result));
  }

  private async expire(webhook: Webhook, delivery: Delivery): Promise<void> {
    const problem = `Given up after a day. ${delivery.problem ?? 'Its turn never came'}`;
    const { affected } = await this.database
      .repository(Delivery)
      .update({ id: delivery.id, expiresAt: delivery.expiresAt }, { state: 'failed', problem, nextAttemptAt: null });
    if (affected) await this.tell(webhook, delivery, 'notice-failed', problem);
  }

  private async record(delivery: Delivery, { ok, status, problem }: CallResult): Promise<void> {
    const webhook = await this.database
      .repository(Webhook)
      .findOne({ where: { id: delivery.webhookId, enabled: true }, lock: { mode: 'for_no_key_update' } });
    if (!webhook) return;
    const latest = isOwedAttempts(delivery) ? Infinity : delivery.expiresAt.getTime();
    const retryAt = Math.min(this.clock.fromNow(WAITS[delivery.attempts] ?? HOUR).getTime(), latest);
    await this.database.repository(Delivery).update(delivery.id, {
      state: ok ? 'delivered' : 'pending',
      attempts: delivery.attempts + 1,
      status,
      problem,
      attemptedAt: this.clock.now(),
      nextAttemptAt: ok ? null : new Date(retryAt),
    });
    if (ok) {
      await this.tell(webhook, delivery, 'notice-delivered');
      await this.noteSuccess(webhook);
    } else {
      if (delivery.attempts === 0)
        await this.tell(webhook, delivery, 'notice-failed', `${problem}. It is tried again.`);
      await this.noteFailure(webhook, delivery, problem ?? undefined);
    }
  }

  private async noteSuccess(webhook: Webhook): Promise<void> {
    if (!webhook.failingSince) return;
    await this.alarms.clear(causeOf(webhook));
    await this.database.repository(Webhook).update(webhook.id, { failingSince: null });
    if (this.clock.since(webhook.failingSince) < ALARM_AFTER) return;
    await this.database.rows(
      `UPDATE webhook_deliveries SET next_attempt_at = least(next_attempt_at, $2)
       WHERE webhook_id = $1 AND state = 'pending' AND attempts > 0`,
      [webhook.id, this.clock.now()],
    );
  }

  private async noteFailure(webhook: Webhook, { attempts }: Delivery, detail?: string): Promise<void> {
    if (!webhook.failingSince) {
      // A retry that fails after others got through says something about that delivery, not about the receiver.
      if (attempts === 0)
        await this.database.repository(Webhook).update(webhook.id, { failingSince: this.clock.now() });
    } else if (this.clock.since(webhook.failingSince) >= ALARM_AFTER) {
      const name = `Webhook ${webhook.name} is failing`;
      await this.alarms.track({ ...causeOf(webhook), name, priority: 'medium', detail }, true);
    }
  }

  private async tell({ name }: Webhook, { alarmId }: Delivery, kind: string, problem?: string): Promise<void> {
    if (alarmId !== null)
      await this.journal.add(alarmId, kind, { text: `Webhook ${name}${problem ? `: ${problem}` : ''}` });
  }
}
