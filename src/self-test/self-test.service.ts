import { Injectable } from '@nestjs/common';
import { Conflict } from '../platform/errors';
import type { Actor } from '../platform/http';
import { Installation } from '../platform/settings/installation';
import { Preferences } from '../platform/settings/preferences';
import { retryTime } from './next-move';
import { SelfTestAlarms } from './self-test-alarms';
import { SelfTestLog } from './self-test-log';
import { SelfTestRunner } from './self-test-runner';
import type { SelfTest } from './self-test.entity';
import {
  type SelfTestChanges,
  type SelfTestChoices,
  selfTestPreference,
  type SelfTestResult,
  type SelfTestView,
} from './self-test.schema';
import { allSetUpProblems, modemsToTest, type SelfTestSetUp, SetUpReader } from './set-up';
import { SelfTestTimetable } from './timetable';
import { describeMiss, describeStages } from './wording';

const SHOWN = 20;
const SWITCHED_OFF = 'The self-test was switched off.';

/** Shows the self-test, changes its settings and starts it on request. */
@Injectable()
export class SelfTestService {
  constructor(
    private readonly log: SelfTestLog,
    private readonly runner: SelfTestRunner,
    private readonly timetable: SelfTestTimetable,
    private readonly setUp: SetUpReader,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly installation: Installation,
  ) {}

  async view(): Promise<SelfTestView> {
    const choices = await this.preferences.get(selfTestPreference);
    const setUp = await this.setUp.read(choices);
    const { timeZone } = await this.installation.get();
    const latest: SelfTestResult[] = [];
    for (const modem of modemsToTest(setUp)) {
      const test = await this.log.newestOf(modem?.id ?? null);
      if (test) latest.push(resultOf(test, choices));
    }
    return {
      ...choices,
      timeZone,
      recipient: setUp.recipient,
      nextAt: choices.enabled ? await this.timetable.nextAt(choices.times, timeZone) : null,
      obstacles: allSetUpProblems(setUp),
      latest,
      results: (await this.log.newest(SHOWN)).map((test) => resultOf(test, choices)),
    };
  }

  async change(changes: SelfTestChanges): Promise<SelfTestView> {
    await this.log.lock();
    const before = await this.preferences.get(selfTestPreference);
    const choices = await this.preferences.set(selfTestPreference, { ...before, ...changes });
    if (choices.enabled !== before.enabled) await (choices.enabled ? this.switchOn(choices) : this.switchOff());
    return this.view();
  }

  /** Works also while the self-test is off, so that a person can find out whether the network delivers such an SMS at all. */
  async runNow({ name }: Actor): Promise<SelfTestView> {
    await this.log.lock();
    const setUp = await this.readySetUp(await this.preferences.get(selfTestPreference));
    const started = await this.runner.startAll(setUp, { requestedBy: name });
    if (started === 0) throw new Conflict('A self-test is running. Wait for its result.');
    return this.view();
  }

  private async switchOn(choices: SelfTestChoices): Promise<void> {
    await this.readySetUp(choices);
    await this.timetable.restart();
    // A miss from the time when it was off is not tried again.
    for (const test of await this.log.open()) if (test.state !== 'running') await this.runner.close(test);
  }

  private async switchOff(): Promise<void> {
    await this.alarms.keepOnly([], SWITCHED_OFF);
    for (const test of await this.log.open()) await this.runner.close(test, SWITCHED_OFF);
  }

  private async readySetUp(choices: SelfTestChoices): Promise<SelfTestSetUp> {
    const setUp = await this.setUp.read(choices);
    const problems = allSetUpProblems(setUp);
    if (problems.length > 0) throw new Conflict(`The self-test cannot run. ${problems.join(' ')}`);
    return setUp;
  }
}

function resultOf(test: SelfTest, { enabled }: SelfTestChoices): SelfTestResult {
  return {
    ...test,
    late: test.state === 'passed' && test.missedAt !== null,
    problem: test.state === 'missed' ? describeMiss(test) : null,
    retryAt: enabled && test.open ? retryTime(test) : null,
    stages: describeStages(test),
  };
}
