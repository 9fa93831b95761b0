import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { RecurringTasks } from '../platform/recurring-tasks';
import { Preferences } from '../platform/settings/preferences';
import { nextMove } from './next-move';
import { obstaclesTo, type SetUp, type Target } from './obstacles';
import { Runs } from './runs';
import { Scheduler } from './scheduler';
import { SelfTestAlarms } from './self-test-alarms';
import type { SelfTest } from './self-test.entity';
import { selfTestPreference } from './self-test.schema';
import { SetUpReader } from './set-up-reader';
import { SmsLeg } from './sms-leg';
import { TestLog } from './test-log';
import { LOOK_EVERY } from './timetable';

const MODEM_GONE = 'The modem is no longer in use.';

/** The look of every minute: it counts the waits, declares misses, and starts what is due. */
@Injectable()
export class Watch {
  constructor(
    private readonly log: TestLog,
    private readonly runs: Runs,
    private readonly sms: SmsLeg,
    private readonly scheduler: Scheduler,
    private readonly setUp: SetUpReader,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('watch-self-test', LOOK_EVERY, () => this.look());
  }

  private async look(): Promise<void> {
    await this.log.lock();
    const choices = await this.preferences.get(selfTestPreference);
    const { enabled, times } = choices;
    const open = await this.log.open();
    if (!enabled && open.length === 0) return;

    const setUp = await this.setUp.read(choices);
    await this.alarms.keepOnly([null, ...setUp.targets.map(({ id }) => id)], MODEM_GONE);
    for (const test of open.filter(({ modemId }) => modemId !== null)) {
      const target = setUp.targets.find(({ id }) => id === test.modemId);
      if (target) await this.follow(test, target, setUp, enabled);
      else await this.runs.close(test, MODEM_GONE);
    }
    // A test that found no modem is made up as soon as there is one.
    const owed = setUp.targets.length > 0 ? open.find(({ modemId }) => modemId === null) : undefined;
    if (owed) await this.runs.close(owed);
    if (enabled && ((await this.scheduler.takeDue(times)) || owed)) await this.runs.startAll(setUp);
  }

  private async follow(test: SelfTest, target: Target, setUp: SetUp, enabled: boolean): Promise<void> {
    // An SMS that still waits must not go to a number that has turned out to be somebody else's.
    if (test.stage === 'sending' && (target.siteName !== null || target.number !== test.number)) {
      await this.runs.close(test, "The number has changed, or has become a site's.");
      if (enabled) await this.runs.start(target, setUp, { attempt: test.attempt });
      return;
    }
    const canStart = obstaclesTo(target, setUp).length === 0;
    const move = nextMove(test, { now: this.clock.now(), enabled, canStart });
    if (move.type === 'wait') {
      await this.log.update(test, { waits: test.waits + 1 });
      await this.sms.replaceIfExpired(test);
    } else if (move.type === 'miss') {
      await this.runs.miss(test, test.note ?? (test.receivedAt ? null : target.trouble));
    } else if (move.type === 'start') {
      await this.runs.start(target, setUp, { attempt: move.attempt });
    }
  }
}
