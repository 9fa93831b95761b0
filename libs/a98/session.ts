import { type Attempt, ExchangeError, type Request, type Verdict } from '../exchange';
import { encodeFrame, type Ft12Frame, REQUEST } from './frame';
import { OwnParameter } from './parameters';
import { type Body, HIGHEST_LEVEL, readRequest } from './requests';

type Answer = Buffer | 'done' | 'failed';

const PASSWORD_HINT = 'a password may be missing or wrong';

/** Numbers the requests to one adapter, and matches its replies to them. */
export class A98Session {
  private nextPacket = 0;
  private readonly unanswered = new Set<number>();

  constructor(readonly address: number) {}

  read<T>(what: string, body: Body, decode: (data: Buffer) => T): Request<Ft12Frame, T> {
    return this.request(what, true, body, (answer) => {
      if (answer === 'done') return 'foreign';
      if (answer === 'failed') throw failure('the parameter may not exist, or its module may not answer', 'not-done');
      try {
        return { value: decode(answer) };
      } catch (error) {
        throw error instanceof RangeError ? new ExchangeError(error.message, 'unexpected-reply', 'not-done') : error;
      }
    });
  }

  /** `relayed`: the adapter may report failure just because the module's own answer was lost on the CAN bus. */
  write(what: string, body: Body, relayed: boolean): Request<Ft12Frame, undefined> {
    return this.request(what, false, body, (answer) => {
      if (answer === 'failed') {
        throw relayed
          ? failure('the module refused, or did not answer', 'unknown')
          : failure('the parameter may be missing or protected', 'not-done');
      }
      if (answer === 'done') return { value: undefined };
      throw new ExchangeError('the adapter answered with data, where A2 or E5 was due', 'unexpected-reply', 'unknown');
    });
  }

  /** A device answers with A2, or with a frame that holds the level which it has granted. */
  claimLevel(what: string, body: Body, level: number): Request<Ft12Frame, undefined> {
    return this.request(what, true, body, (answer) => {
      if (answer === 'done') return { value: undefined };
      if (answer === 'failed') throw failure(`the device did not answer, or ${PASSWORD_HINT}`, 'not-done');
      const [granted] = answer;
      if (granted === undefined || granted > HIGHEST_LEVEL)
        throw new ExchangeError('the answer holds no access level', 'unexpected-reply', 'not-done');
      if (granted >= level) return { value: undefined };
      throw new ExchangeError(`only level ${granted} was granted: ${PASSWORD_HINT}`, 'refused', 'not-done');
    });
  }

  /** Whether a frame that nothing waits for is the late reply to a request. */
  claimLate(frame: Ft12Frame): boolean {
    if (frame.form === 'done' || frame.form === 'failed') return this.unanswered.size > 0;
    const packet = this.packetOf(frame);
    return packet !== undefined && this.unanswered.delete(packet);
  }

  private request<T>(
    what: string,
    repeatable: boolean,
    body: Body,
    judge: (answer: Answer) => Verdict<T>,
  ): Request<Ft12Frame, T> {
    return {
      peer: `A-98 ${this.address}`,
      what,
      repeatable,
      attempt: () => this.attempt(body, judge),
      // A one-byte reply has no packet number. If the barrier takes a late one for its own, that is cleared away too.
      barrier: () => this.attempt(readRequest(OwnParameter.type), () => ({ value: undefined }), true),
    };
  }

  private attempt<T>(body: Body, judge: (answer: Answer) => Verdict<T>, isBarrier = false): Attempt<Ft12Frame, T> {
    const packet = this.nextPacket;
    this.nextPacket = (packet + 1) % 16;
    this.unanswered.add(packet);
    return {
      bytes: encodeFrame({ ...body, control: REQUEST | packet, address: this.address }),
      judge: (frame, junk) => {
        const oneByte = frame.form === 'done' || frame.form === 'failed';
        // After noise, A2 or E5 may be noise too. 00 and FF do not count: a line gives them when a driver switches on.
        if (oneByte && junk.some((bytes) => bytes.some((byte) => byte !== 0x00 && byte !== 0xff))) return 'foreign';
        if (!oneByte && this.packetOf(frame) !== packet) return 'foreign';
        if (!oneByte || !isBarrier) this.unanswered.delete(packet);
        return judge(oneByte ? frame.form : frame.data);
      },
    };
  }

  /** Bits 4 and 5 of the control byte are left alone: one of them is the alarm flag. */
  private packetOf({ control, address }: { control: number; address: number }): number | undefined {
    return address === this.address && (control & REQUEST) === 0 ? control & 0x0f : undefined;
  }
}

function failure(hint: string, outcome: ExchangeError['outcome']): ExchangeError {
  return new ExchangeError(`the adapter reports failure (E5): ${hint}`, 'refused', outcome);
}
