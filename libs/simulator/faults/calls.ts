import { MODEM_CHATTER, noiseBytes } from '../line-noise';
import { type Fault, repeating } from '../modem/base-modem';

/** Adds bytes to what the far end sends, for as long as a data call is up. */
function inDataCalls(everyMs: number, textOf: (turn: number) => string): Fault {
  return repeating(everyMs, (modem, turn) => modem.calls.receive(textOf(turn)));
}

/** Random bytes without end, as at a wrong baud rate. */
export const noisyCalls = ({ everyMs = 20 } = {}): Fault =>
  inDataCalls(everyMs, (turn) => noiseBytes(turn).toString('latin1'));

/** The far end talks like a modem. */
export const chatterInCalls = ({ text = MODEM_CHATTER, everyMs = 100 } = {}): Fault => inDataCalls(everyMs, () => text);

/** The modem stays in data mode, as when a gateway's delay has spoilt the silence around `+++`. */
export function missesEscape({ times = 1 } = {}): Fault {
  let left = times;
  return { input: (bytes) => (bytes === '+++' && left-- > 0 ? '' : bytes) };
}
