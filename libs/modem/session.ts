import { PriorityLock } from '../exchange';
import type { Link } from '../link';
import { type Clock, SECOND } from '../time';
import { AtChannel } from './at/channel';
import { isBootMessage } from './at/lines';
import { AtTimeout } from './at/reply';
import type { AtTrace } from './at/trace';
import type { Unsolicited } from './at/unsolicited';
import { AtCommands, JOB_PRIORITIES, type JobPriority } from './commands';
import { ModemError, NO_ANSWER_REMEDY } from './errors';
import type { ModemSettings, PinAttempts } from './options';
import { Initialiser } from './setup/initialiser';
import { pulseDtr } from './setup/wake';
import type { ReceiverQueue } from './sms/receiver-queue';
import { Receiving } from './sms/receiving';
import type { StatusTracker } from './status';

/** What is kept when the modem is reconnected. */
export interface ModemContext {
  settings: ModemSettings;
  clock: Clock;
  status: StatusTracker;
  trace: AtTrace;
  receiverQueue: ReceiverQueue;
  pinAttempts: PinAttempts;
}

const CHECK_EVERY_MS = 10 * SECOND;
const STOP_GRACE_MS = 5 * SECOND;
const CHANGED = /^(\+CFUN: 1|\+CPIN: .*)$/;

/** One connection to a modem. Keeps it initialised and its storage empty, and runs jobs on it one at a time. */
export class ModemSession {
  readonly at: AtCommands;
  readonly initialiser: Initialiser;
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
    private readonly context: ModemContext,
  ) {
    const channel = new AtChannel(link, context.clock, context.trace, (result) => this.heard(result));
    // An earlier owner may have left a data call up.
    channel.callGuard.suspectCall();
    channel.onStrayCall = () => this.background('call', 'stray call', () => this.initialiseAgain());
    this.at = new AtCommands(channel, context.clock, this.ending.signal);
    this.initialiser = new Initialiser(this.at, context.settings, context.pinAttempts, context.status);
    this.receiving = new Receiving({
      at: this.at,
      initialiser: this.initialiser,
      receiverQueue: context.receiverQueue,
      status: context.status,
      queue: (priority, job) => this.background(priority, 'read stores', job),
      initialise: () => this.initialise(),
      changed: () => this.publish(),
    });
    link.onClose(() => {
      const remedy = 'Check the cable and the power. It is reopened as soon as it is back.';
      this.end(new ModemError('disconnected', channel.failure?.message ?? `${link.name} was closed`, remedy));
    });
  }

  /** Resolves with the reason once the connection is over and the link closed. */
  async serve(): Promise<unknown> {
    const { settings, clock } = this.context;
    const { signal } = this.ending;
    const ended = new Promise((resolve) => signal.addEventListener('abort', resolve));
    this.background('call', 'start', async () => {
      if (settings.dtrReset) await pulseDtr(this.at);
      await this.at.pause(settings.powerOnDelayMs ?? 0);
      await this.initialise();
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

  /** Runs a job alone on the initialised modem. If the job fails, the modem is checked. */
  run<T>(priority: JobPriority, job: () => Promise<T>): Promise<T> {
    return this.lock.run(priority, async () => {
      try {
        this.ending.signal.throwIfAborted();
        if (!this.initialiser.configured) await this.initialise();
        return await job();
      } catch (error) {
        if (error instanceof AtTimeout) this.context.status.count('timeouts');
        this.check();
        throw error;
      }
    });
  }

  /** Only from within a job. A modem that cannot be initialised ends the connection. */
  async initialise(): Promise<void> {
    try {
      await this.initialiser.initialise();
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
      await this.initialiser.verify();
      this.initialiser.retryFallback();
      await this.initialise();
    });
    this.background('check', 'network', async () => {
      await this.initialiser.readNetwork();
      await this.initialiser.restartIfLongOffline();
      this.publish();
    });
  }

  /** Initialises again, which turns auto-answer off and fetches the messages that were announced during the call. */
  private initialiseAgain(): Promise<void> {
    this.initialiser.forget();
    return this.initialise();
  }

  private publish(): void {
    if (this.ending.signal.aborted) return;
    const { status } = this.context;
    const { state, cause } = this.initialiser.condition;
    const { fault, warning } = this.receiving;
    this.sendsOnly = state === 'ready' && fault !== undefined;
    if (state !== 'ready') status.enter(state, cause);
    else status.enter(fault ? 'down' : 'ready', fault ?? warning);
  }

  private heard(result: Unsolicited): void {
    const { line } = result;
    if (!this.receiving.heard(result) && this.worked && (isBootMessage(line) || CHANGED.test(line))) this.check();
    for (const listener of this.listeners) listener(line);
  }

  /** Queues a job of the driver itself, unless one of that name is waiting. If it fails, the connection ends. */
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
    this.context.status.count('timeouts');
    await this.at.channel.ask('AT').catch((again: unknown) => this.fail(again));
  }

  private fail(error: unknown): void {
    this.end(error instanceof AtTimeout ? new ModemError('no-answer', error.message, NO_ANSWER_REMEDY) : error);
  }

  private async every(ms: number, tick: () => void): Promise<void> {
    const { signal } = this.ending;
    while (!signal.aborted) await this.context.clock.sleep(ms, signal).then(tick);
  }
}
