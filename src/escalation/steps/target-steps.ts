import { Injectable, Logger } from '@nestjs/common';
import { Clock, MINUTE } from '../../../libs/time';
import { AlarmsService, type Occurrence } from '../../alarms/alarms.service';
import { Database, TimeLimitError } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import { Jobs } from '../../platform/jobs/jobs';
import { EscalationStore } from '../escalation-store';
import { REPLACE_TARGET, type TargetStep, TELL_TARGET } from '../escalation.jobs';
import { Notifier } from '../notices/notifier';
import { StepChannels } from '../policies/step-channels';
import { awaitsAnswer } from './alarm-order';
import { fallBack } from './run-steps';

/** A channel that has hung is skipped for this long. Otherwise each waiting alarm would wait for a time limit too. */
const PAUSE_AFTER_HANGING = MINUTE;

/**
 * Runs the steps that tell a target, such as a webhook. That is another module's code, so it runs in a job of its own
 * with a time limit. If it throws or hangs, people are mailed instead and the trouble is an alarm.
 */
@Injectable()
export class TargetSteps {
  private readonly logger = new Logger('Escalation');
  /** By channel, on the steady clock. */
  private readonly hungAt = new Map<string, Date>();

  constructor(
    private readonly database: Database,
    private readonly alarms: AlarmsService,
    private readonly channels: StepChannels,
    private readonly store: EscalationStore,
    private readonly notifier: Notifier,
    private readonly jobs: Jobs,
    private readonly clock: Clock,
  ) {
    jobs.handle(TELL_TARGET, {
      run: async (steps) => {
        for (const step of steps) await this.run(step);
      },
      fallback: (step, error) => this.fail(step, error),
    });
    jobs.handle(REPLACE_TARGET, (step) => this.tellPeople(step));
  }

  private async run(step: TargetStep): Promise<void> {
    const hungAt = this.hungAt.get(step.channel);
    if (hungAt && this.clock.steady.since(hungAt) < PAUSE_AFTER_HANGING) return this.replace(step, 'does not work');
    const [alarm] = await this.alarms.withIds([step.alarmId]);
    if (!alarm) return;
    let wasTold: boolean;
    try {
      wasTold = await this.database.savepoint(() => this.channels.tell(step.channel, step.targetId, alarm));
    } catch (error) {
      // Not left to the job queue, which takes a refused connection for a lost database and would only try again.
      return this.fail(step, error);
    }
    await (wasTold ? this.alarms.clear(troubleOf(step)) : this.replace(step, 'is not in use'));
  }

  private async fail(step: TargetStep, error: unknown): Promise<void> {
    if (error instanceof TimeLimitError) this.hungAt.set(step.channel, this.clock.steady.now());
    this.logger.warn(`A step's ${step.channel} has failed: ${messageOf(error)}`);
    await this.replace(step, 'does not work');
    await this.alarms.track({ ...troubleOf(step), detail: messageOf(error) }, true);
  }

  private replace(step: TargetStep, trouble: string): Promise<void> {
    return this.jobs.queue(REPLACE_TARGET).add({ ...step, reason: `The step's ${step.channel} ${trouble}.` });
  }

  private async tellPeople({ alarmId, wave, reason }: TargetStep & { reason: string }): Promise<void> {
    const [alarm] = await this.alarms.withIds([alarmId], { lock: true });
    if (!alarm || !awaitsAnswer(alarm.state)) return;
    const batch = await this.store.load([alarm]);
    const notice = { alarmId, round: alarm.round, kind: 'alarm', wave } as const;
    for (const recipient of fallBack(batch, alarmId, 'email', [reason])) {
      if (!batch.hasTold(recipient, notice)) batch.tell(recipient, { ...notice, alarm });
    }
    await this.notifier.commit(batch);
  }
}

function troubleOf({ channel }: TargetStep): Occurrence {
  const name = `Escalation steps by ${channel} do not work`;
  // It can be cleared by hand, because no step may use the channel again.
  return { siteId: null, key: `step-channel:${channel}`, name, priority: 'high', ends: 'by-hand' };
}
