import { Injectable } from '@nestjs/common';
import { Clock } from '../../libs/time';
import { Outbox } from '../messages/outbox/outbox';
import { Preferences } from '../platform/settings/preferences';
import { obstaclesTo, type SetUp, type Target, testedIn } from './obstacles';
import { SelfTestAlarms } from './self-test-alarms';
import type { SelfTest } from './self-test.entity';
import { selfTestPreference } from './self-test.schema';
import { SmsLeg } from './sms-leg';
import { TestLog } from './test-log';
import { newToken } from './test-sms';

type Origin = Partial<Pick<SelfTest, 'attempt' | 'requestedBy'>>;

/** Starts tests, and ends those that do not pass. The caller holds the log's lock. */
@Injectable()
export class Runs {
  constructor(
    private readonly log: TestLog,
    private readonly sms: SmsLeg,
    private readonly outbox: Outbox,
    private readonly alarms: SelfTestAlarms,
    private readonly preferences: Preferences,
    private readonly clock: Clock,
  ) {}

  /** Tells how many it started. */
  async startAll(setUp: SetUp, origin: Origin = {}): Promise<number> {
    let started = 0;
    for (const target of testedIn(setUp)) if (await this.start(target, setUp, origin)) started += 1;
    return started;
  }

  /** Starts nothing while a test of that modem is running. */
  async start(target: Target | null, setUp: SetUp, { attempt = 1, requestedBy }: Origin): Promise<boolean> {
    const before = await this.log.newestOf(target?.id ?? null);
    if (before?.state === 'running') return false;
    if (before?.open) await this.close(before);
    const test = await this.log.add({
      modemId: target?.id,
      modemName: target?.name,
      number: target?.number,
      token: newToken(),
      attempt,
      requestedBy,
      state: 'running',
      stage: 'set-up',
      open: true,
      waits: 0,
      startedAt: this.clock.now(),
    });
    const obstacles = obstaclesTo(target, setUp);
    if (obstacles.length > 0) await this.miss(test, obstacles.join(' '));
    else await this.sms.send(test);
    return true;
  }

  /** It stays open, and its SMS stays queued, so that it passes as soon as the fault has gone. */
  async miss(test: SelfTest, note: string | null): Promise<void> {
    await this.log.update(test, { state: 'missed', missedAt: this.clock.now(), note });
    // While the self-test is off, nothing would come to clear an alarm.
    if ((await this.preferences.get(selfTestPreference)).enabled) await this.alarms.missed(test);
  }

  /** Nothing more follows from it. `reason` is for one that is still running. */
  async close(test: SelfTest, reason: string | null = null): Promise<void> {
    if (test.messageId !== null) await this.outbox.cancel(test.messageId);
    await this.log.update(test, { open: false, ...(test.state === 'running' && { state: 'cancelled', note: reason }) });
  }
}
