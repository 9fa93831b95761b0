import { PriorityLock } from '../exchange';
import type { Link } from '../link';
import { type Clock, SECOND } from '../time';
import { AtChannel } from './at/channel';
import { isGreeting } from './at/lines';
import { AtTimeout } from './at/reply';
import type { AtTrace } from './at/trace';
import type { Unsolicited } from './at/unsolicited';
import { Commands, JOB_PRIORITIES, type JobPriority } from './commands';
import { ModemError, NO_ANSWER_REMEDY } from './errors';
import type { ModemSettings, PinAttempts } from './options';
import { Readiness } from './setup/readiness';
import { pulseDtr } from './setup/wake';
import type { Handover } from './sms/handover';
import { Receiving } from './sms/receiving';
import type { StatusBoard } from './status';

/** What outlives one connection. */
export interface Surroundings {
  settings: ModemSettings;
  clock: Clock;
  status: StatusBoard;
  trace: AtTrace;
  handover: Handover;
  pinAttempts: PinAttempts;
}

const CHECK_EVERY_MS = 10 * SECOND;
const STOP_GRACE_MS = 5 * SECOND;
const CHANGED = /^(\+CFUN: 1|\+CPIN: .*)$/;

/** One connection to a modem: keeps it initialised and its storage empty, and lends it to jobs. */
export class Session {
  readonly at: Commands;
  readonly readiness: Readiness;
  readonly receiving: Receiving;
  /** Each hears every unsolicited line. */
  readonly listeners = new Set<(line: string) => void>();
  /** Whether the modem has been initialised at least once. */
  worked = false;
  /** Whether it is down only because it cannot receive. */
  sendsOnly = false;
  // A flood of incoming messages must not keep a send waiting for ever.
  private readonly lock = new PriorityLock({ priorities: JOB_PRIORITIES, mostPassedOver: 3, mostWaiting: Infinity });
  private readonly ending = new AbortController();
  private readonly queued = new Set<string>();

  constructor(
    private readonly link: Link,
    private readonly world: Surroundings,
  ) {
    const channel = new AtChannel(link, world.clock, world.trace, (result) => this.heard(result));
    // An earlier owner may have left a data call up.
    channel.callGuard.suspectCall();
    channel.onStrayCall = () => this.background('call', 'stray call', () => this.startAfresh());
    this.at = new Commands(channel, world.clock, this.ending.signal);
    this.readiness = new Readiness(this.at, world.settings, world.pinAttempts, world.status);
    this.receiving = new Receiving({
      at: this.at,
      readiness: this.readiness,
      handover: world.handover,
      status: world.status,
      queue: (priority, job) => this.background(priority, 'inbox', job),
      establish: () => this.establish(),
      changed: () => this.publish(),
    });
    link.onClose(() => {
      const remedy = 'Check the cable and the power. It is reopened as soon as it is back.';
      this.end(new ModemError('disconnected', channel.failure?.message ?? `${link.name} was closed`, remedy));
    });
  }

  /** Resolves with the reason once the connection is over and the link closed. */
  async serve(): Promise<unknown> {
    const { settings, clock } = this.world;
    const { signal } = this.ending;
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve));
    this.background('call', 'start', async () => {
      if (settings.dtrReset) await pulseDtr(this.at);
      await this.at.pause(settings.powerOnDelayMs ?? 0);
      await this.establish();
      void this.every(CHECK_EVERY_MS, () => this.check());
      void this.every(settings.pollMs ?? 10 * SECOND, () => this.receiving.poll());
    });
    await ended;
    this.receiving.stop();
    // A send or a hang-up that is under way gets a moment to finish.
    const cancelGrace = clock.after(this.worked ? STOP_GRACE_MS : 0, () => void this.link.close());
    await this.lock.run('call', () => Promise.resolve());
    cancelGrace();
    await this.link.close();
    return signal.reason;
  }

  end(reason: unknown): void {
    this.sendsOnly = false;
    this.ending.abort(reason);
  }

  /** Runs a job that has the modem to itself, initialised. A failure has the modem checked. */
  run<T>(priority: JobPriority, job: () => Promise<T>): Promise<T> {
    return this.lock.run(priority, async () => {
      try {
        this.ending.signal.throwIfAborted();
        if (!this.readiness.configured) await this.establish();
        return await job();
      } catch (error) {
        if (error instanceof AtTimeout) this.world.status.count('timeouts');
        this.check();
        throw error;
      }
    });
  }

  /** Only from within a job. A modem that cannot be initialised ends the connection. */
  async establish(): Promise<void> {
    try {
      await this.readiness.establish();
    } catch (error) {
      this.fail(error);
      throw error;
    }
    this.worked = true;
    this.receiving.follow();
    this.publish();
  }

  /** Looks for a reboot, a change of SIM or network, and a modem that has stopped answering. */
  check(): void {
    this.background('check', 'settings', async () => {
      await this.readiness.verify();
      this.readiness.doubtMakeshift();
      await this.establish();
    });
    this.background('check', 'network', async () => {
      await this.readiness.readNetwork();
      await this.readiness.restartIfStranded();
      this.publish();
    });
  }

  /** Stops the modem from picking up again, and fetches the messages whose announcements were lost in its call. */
  private startAfresh(): Promise<void> {
    this.readiness.forget();
    return this.establish();
  }

  private publish(): void {
    if (this.ending.signal.aborted) return;
    const { status } = this.world;
    const { state, cause } = this.readiness.condition;
    const { fault, warning } = this.receiving;
    this.sendsOnly = state === 'ready' && fault !== undefined;
    if (state !== 'ready') status.enter(state, cause);
    else status.enter(fault ? 'down' : 'ready', fault ?? warning);
  }

  private heard(result: Unsolicited): void {
    const { line } = result;
    if (!this.receiving.heard(result) && this.worked && (isGreeting(line) || CHANGED.test(line))) this.check();
    for (const listener of this.listeners) listener(line);
  }

  /** Queues the driver's own work, once however often it is asked for. Its failure ends the connection. */
  private background(priority: JobPriority, name: string, job: () => Promise<void>): void {
    if (this.queued.has(name) || this.ending.signal.aborted) return;
    this.queued.add(name);
    void this.lock.run(priority, async () => {
      this.queued.delete(name);
      if (!this.ending.signal.aborted) await job().catch((error: unknown) => this.recover(error));
    });
  }

  /** One late answer is no reason to reopen the port, as long as the modem still talks. */
  private async recover(error: unknown): Promise<void> {
    if (!(error instanceof AtTimeout) || this.ending.signal.aborted) return this.fail(error);
    this.world.status.count('timeouts');
    await this.at.channel.ask('AT').catch((again: unknown) => this.fail(again));
  }

  private fail(error: unknown): void {
    this.end(error instanceof AtTimeout ? new ModemError('no-answer', error.message, NO_ANSWER_REMEDY) : error);
  }

  private async every(ms: number, tick: () => void): Promise<void> {
    const { signal } = this.ending;
    while (!signal.aborted) await this.world.clock.sleep(ms, signal).then(tick);
  }
}
