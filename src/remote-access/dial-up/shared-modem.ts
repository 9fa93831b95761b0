import { PriorityLock } from '../../../libs/exchange';
import { type Clock, MINUTE, SECOND } from '../../../libs/time';
import type { OwnModem } from '../../modems/fleet/modem-workers';
import type { CallControl } from '../../modems/transports/sms-transport';
import { Unavailable } from '../../platform/errors';

const LONGEST_WAIT_FOR_A_TURN = MINUTE;
const LONGEST_WAIT_FOR_READINESS = 20 * SECOND;
/** After a call, the network needs a moment to deliver what it has held back. */
const SHORTEST_REST = 15 * SECOND;
const LONGEST_REST = 2 * MINUTE;

interface ModemAccess {
  own(): OwnModem | undefined;
  hasSmsToSend(): Promise<boolean>;
}

/** Shares one modem among calls, and between calls and SMS. */
export class SharedModem {
  private readonly calls = new PriorityLock();
  private readonly polls = new PriorityLock();
  private inCall?: Promise<void>;
  private freeSince = new Date(0);

  constructor(
    private readonly modem: ModemAccess,
    private readonly clock: Clock,
  ) {}

  /** Polls by dial-up run one at a time, and each only after the modem has had time for its SMS. */
  poll(polls: () => Promise<void>, signal: AbortSignal): Promise<void> {
    const afterRest = async (): Promise<void> => {
      for (;;) {
        while (this.inCall) await this.inCall;
        const restMs = signal.aborted ? 0 : await this.restLeft();
        if (restMs === 0) return polls();
        await this.clock.sleep(restMs, signal);
      }
    };
    return this.polls.run('poll', afterRest, signal);
  }

  /** Whether a site's call may be answered. After each call the modem first needs some time for its SMS. */
  get hasRested(): boolean {
    return !this.inCall && (!this.carriesSms || this.clock.steady.since(this.freeSince) >= SHORTEST_REST);
  }

  private get carriesSms(): boolean {
    return this.modem.own()?.record.line.kind === 'gsm';
  }

  /** Waits until the modem is free and ready. The caller has it until it calls `release`. */
  async take(signal: AbortSignal): Promise<{ modem: OwnModem; calls: CallControl; release: () => void }> {
    const timeOut = new AbortController();
    const cancel = this.clock.after(LONGEST_WAIT_FOR_A_TURN, () => timeOut.abort());
    const release = await new Promise<() => void>((resolve, reject) => {
      const job = (): Promise<void> => this.occupy(resolve);
      this.calls.run('command', job, AbortSignal.any([signal, timeOut.signal])).catch(() => {
        reject(new Unavailable(signal.aborted ? 'The call was cancelled.' : 'The modem is busy with another call.'));
      });
    }).finally(cancel);
    const until = this.clock.steady.fromNow(LONGEST_WAIT_FOR_READINESS);
    while (!this.modem.own()?.isReady && !signal.aborted && this.clock.steady.since(until) < 0)
      await this.clock.sleep(200, signal);
    const modem = this.modem.own();
    const calls = modem?.transport.calls;
    if (calls && modem.isReady && !signal.aborted) return { modem, calls, release };
    release();
    if (modem && !calls) throw new Unavailable('This type of modem cannot make calls.');
    throw new Unavailable(
      signal.aborted ? 'The call was cancelled.' : `The modem is ${modem?.transport.status.state ?? 'stopped'}.`,
    );
  }

  private async occupy(handOver: (release: () => void) => void): Promise<void> {
    await (this.inCall = new Promise<void>(handOver));
    this.inCall = undefined;
    this.freeSince = this.clock.steady.now();
  }

  private async restLeft(): Promise<number> {
    const rested = this.clock.steady.since(this.freeSince);
    if (!this.carriesSms || rested >= LONGEST_REST) return 0;
    if (rested < SHORTEST_REST) return SHORTEST_REST - rested;
    return (await this.modem.hasSmsToSend()) ? 2 * SECOND : 0;
  }
}
