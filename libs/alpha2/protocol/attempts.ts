import { type Attempt, ExchangeError } from '../../exchange';
import { type Alpha2Frame, Code, Command, describeNak, encodeFrame, Nak } from './frame';

export type DataFrame = Extract<Alpha2Frame, { format: 'B' }>;

/** Also the barrier after a time-out (see `LateReplies`): only its ACK comes without a receipt before it. */
export function lineCheck(station: number): Attempt<Alpha2Frame, undefined> {
  let inLateReply = false;
  return {
    bytes: encodeFrame({ format: 'A', station, code: Code.enquiry }),
    isBarrier: true,
    judge(frame) {
      if (frame.station !== station) return 'foreign';
      const code = frame.format === 'A' ? frame.code : undefined;
      if (code === Code.ack && !inLateReply) return { value: undefined };
      inLateReply = code === Code.received;
      return 'foreign';
    },
  };
}

/** A format B request. Its receipt is not success: `accept` sees what follows, and may say that it is not the answer. */
export function commandAttempt<T>(
  request: DataFrame,
  accept: (reply: Alpha2Frame) => { value: T } | 'foreign',
): Attempt<Alpha2Frame, T> {
  let received = false;
  return {
    bytes: encodeFrame(request),
    judge(frame) {
      if (frame.station !== request.station) return 'foreign';
      if (frame.format === 'A' && frame.nak !== undefined) throw refusal(request, frame.nak);
      if (frame.format === 'A' && frame.code === Code.received) {
        received = true;
        return 'more';
      }
      return received ? accept(frame) : 'foreign';
    },
  };
}

function refusal({ command, data }: DataFrame, nak: number): ExchangeError {
  const damaged = nak === Nak.checksum;
  // The manual does not say whether the devices before a refused one are written.
  const severalWrites = command === Command.write && data[0] !== 1 && !damaged && nak !== Nak.protocol;
  return new ExchangeError(describeNak(nak), damaged ? 'garbled' : 'refused', severalWrites ? 'unknown' : 'not-done');
}
