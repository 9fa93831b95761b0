import { SECOND } from '../../time';
import { isConnect } from '../at/lines';
import { unlessSilent } from '../at/reply';
import { type AtCommands, refusal } from '../commands';
import type { ModemKind } from '../presets/presets';
import { CallError, failureOf } from './call-error';
import { hangUp } from './hang-up';

/** `rang`: nobody answered and we hung up as planned. `no-answer`: the network gave up first. */
export type RingOutcome = 'rang' | 'answered' | 'busy' | 'no-answer' | 'no-carrier' | 'no-dialtone';

const LOOK_EVERY_MS = 250;
const LONGEST_SET_UP_MS = 30 * SECOND;
// <stat> of +CLCC (TS 27.007 §7.18).
const ACTIVE = '0';
const DIALLING = '2';

/** Rings a number with a voice call. Modems answer `ATD…;` at once, or only when the call is taken. */
export class RingOut {
  private endedBy?: RingOutcome;

  constructor(
    private readonly at: AtCommands,
    private readonly kind: ModemKind,
  ) {}

  heard(line: string): void {
    this.endedBy ??= failureOf(line);
  }

  async ring(number: string, ms: number): Promise<RingOutcome> {
    const { at } = this;
    const started = at.clock.steady.now();
    const timeUp = new AbortController();
    const cancel = at.clock.after(ms, () => timeUp.abort());
    const signal = AbortSignal.any([at.ending, timeUp.signal]);
    try {
      const reply = await unlessSilent(at.channel.ask(`ATD${number};`, { signal, timeoutMs: ms + SECOND }));
      at.ending.throwIfAborted();
      if (!reply) return 'rang';
      if (isConnect(reply.result)) return 'answered';
      if (reply.ok) return await this.follow(ms, started);
      const failure = failureOf(reply.result);
      if (failure) return failure;
      throw new CallError('refused', refusal('ATD', reply).message);
    } finally {
      cancel();
      // A failed hang-up does not change the outcome. If the modem has stopped answering, the next check notices.
      await hangUp(at).catch(() => undefined);
    }
  }

  /** If the modem reports the call's state, the time counts from the moment when the far end starts to ring. */
  private async follow(ms: number, started: Date): Promise<RingOutcome> {
    const { at } = this;
    const waitedForAnswer = this.kind === 'gsm' && at.clock.steady.since(started) > 3 * SECOND;
    let ringingFrom = at.clock.steady.now();
    let seen = false;
    while (!this.endedBy && at.clock.steady.since(ringingFrom) < ms) {
      const calls = await at.channel.ask('AT+CLCC');
      const state = calls.all('+CLCC').find(([, direction, , mode]) => direction === '0' && mode !== '1')?.[2];
      if (state === ACTIVE || (!calls.ok && waitedForAnswer)) return 'answered';
      if (state === DIALLING) {
        if (at.clock.steady.since(started) > LONGEST_SET_UP_MS) return 'no-carrier';
        ringingFrom = at.clock.steady.now();
      }
      await at.pause(LOOK_EVERY_MS);
      if (seen && state === undefined) this.endedBy ??= 'no-carrier';
      seen ||= state !== undefined;
    }
    return this.endedBy ?? 'rang';
  }
}
