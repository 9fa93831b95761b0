import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Outbox } from '../messages/outbox/outbox';
import { RecurringTasks } from '../platform/recurring-tasks';
import { Preferences } from '../platform/settings/preferences';
import { nextMove } from './next-move';
import { SelfTestAlarms } from './self-test-alarms';
import { SelfTestLog } from './self-test-log';
import { SelfTestSms } from './self-test-sms';
import type { SelfTest } from './self-test.entity';
import { selfTestPreference } from './self-test.schema';
import { modemsToTest, type SelfTestSetUp, setUpProblems, SetUpReader, type TestedModem } from './set-up';
import { CHECK_EVERY, SelfTestTimetable } from './timetable';
import { newSelfTestToken } from './token';

const MODEM_GONE = 'The modem is no longer in use.';

type Origin = Partial<Pick<SelfTest, 'attempt' | 'requestedBy'>>;

/** Starts tests, and ends those that do not pass. The caller of a public method must hold `SelfTestLog.lock`. */
@Injectable()
export class SelfTestRunner {
  constructor(
    private readonly log: SelfTestLog,
    private readonly sms: SelfTestSms,
    private readonly outbox: Outbox,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly clock: Clock,
    private readonly timetable: SelfTestTimetable,
    private readonly setUp: SetUpReader,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('watch-self-test', CHECK_EVERY, () => this.check());
  }

  /** Gives the number of tests that it started. */
  async startAll(setUp: SelfTestSetUp, origin: Origin = {}): Promise<number> {
    let started = 0;
    for (const modem of modemsToTest(setUp)) if (await this.start(modem, setUp, origin)) started += 1;
    return started;
  }

  /** Starts nothing while a test of that modem is running. */
  private async start(
    modem: TestedModem | null,
    setUp: SelfTestSetUp,
    { attempt = 1, requestedBy }: Origin,
  ): Promise<boolean> {
    const before = await this.log.newestOf(modem?.id ?? null);
    if (before?.state === 'running') return false;
    if (before?.open) await this.close(before);
    const test = await this.log.add({
      modemId: modem?.id,
      modemName: modem?.name,
      number: modem?.number,
      token: newSelfTestToken(),
      attempt,
      requestedBy,
      state: 'running',
      stage: 'set-up',
      open: true,
      waits: 0,
      startedAt: this.clock.now(),
    });
    const problems = setUpProblems(modem, setUp);
    if (problems.length > 0) await this.miss(test, problems.join(' '));
    else await this.sms.send(test);
    return true;
  }

  /** A missed test stays open, and its SMS stays queued, so that it passes as soon as the fault has gone. */
  private async miss(test: SelfTest, note: string | null): Promise<void> {
    await this.log.update(test, { state: 'missed', missedAt: this.clock.now(), note });
    // No alarm while the self-test is off, since no later test would clear it.
    if ((await this.preferences.get(selfTestPreference)).enabled) await this.alarms.missed(test);
  }

  /** The test can no longer pass or be tried again. If it is still running, it is cancelled with this `reason`. */
  async close(test: SelfTest, reason: string | null = null): Promise<void> {
    if (test.messageId !== null) await this.outbox.cancel(test.messageId);
    await this.log.update(test, { open: false, ...(test.state === 'running' && { state: 'cancelled', note: reason }) });
  }

  /** Runs every minute: counts how long each test has waited, declares misses, and starts the tests that are due. */
  private async check(): Promise<void> {
    await this.log.lock();
    const choices = await this.preferences.get(selfTestPreference);
    const { enabled, times } = choices;
    const open = await this.log.open();
    if (!enabled && open.length === 0) return;

    const setUp = await this.setUp.read(choices);
    await this.alarms.keepOnly([null, ...setUp.modems.map(({ id }) => id)], MODEM_GONE);
    for (const test of open.filter(({ modemId }) => modemId !== null)) {
      const modem = setUp.modems.find(({ id }) => id === test.modemId);
      if (modem) await this.follow(test, modem, setUp, enabled);
      else await this.close(test, MODEM_GONE);
    }
    // A test that found no modem is repeated as soon as there is one.
    const withoutModem = setUp.modems.length > 0 ? open.find(({ modemId }) => modemId === null) : undefined;
    if (withoutModem) await this.close(withoutModem);
    if (enabled && ((await this.timetable.takeDue(times)) || withoutModem)) await this.startAll(setUp);
  }

  private async follow(test: SelfTest, modem: TestedModem, setUp: SelfTestSetUp, enabled: boolean): Promise<void> {
    // An SMS that still waits must not go to a number that has turned out to be somebody else's.
    if (test.stage === 'sending' && (modem.siteName !== null || modem.number !== test.number)) {
      await this.close(test, "The number has changed, or has become a site's.");
      if (enabled) await this.start(modem, setUp, { attempt: test.attempt });
      return;
    }
    const canStart = setUpProblems(modem, setUp).length === 0;
    const move = nextMove(test, { now: this.clock.now(), enabled, canStart });
    if (move.type === 'wait') {
      await this.log.update(test, { waits: test.waits + 1 });
      await this.sms.replaceIfExpired(test);
    } else if (move.type === 'miss') {
      await this.miss(test, test.note ?? (test.receivedAt ? null : modem.trouble));
    } else if (move.type === 'start') {
      await this.start(modem, setUp, { attempt: move.attempt });
    }
  }
}
