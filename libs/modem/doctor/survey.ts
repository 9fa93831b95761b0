import type { Link } from '../../link';
import { type Clock, SECOND } from '../../time';
import { AtChannel } from '../at/channel';
import { unlessSilent } from '../at/reply';
import { AtTrace } from '../at/trace';
import { AtCommands } from '../commands';
import type { ModemKind } from '../presets/presets';
import { modemAnswers } from '../setup/wake';

// V.250, TS 27.007 and TS 27.005. Each only reads a setting or lists its possible values.
const OF_ANY_MODEM = ['', 'I', '+GCAP', '+IPR?', 'S0?'];
const OF_A_GSM_MODEM = [
  ...['+CFUN?', '+CPIN?', '+CREG?', '+CGREG?', '+CEREG?', '+C5GREG?', '+COPS?', '+CSQ', '+CSCA?', '+CGSMS?'],
  ...['+CSMS', '+CMGF', '+CSCS', '+CPMS', '+CNMI', '+CBST'].flatMap((name) => [`${name}?`, `${name}=?`]),
];
const ANSWER_MS = 10 * SECOND;
const MOST_UNANSWERED = 2;

/** Asks for the modem's settings and abilities before the driver changes any. The answers only go into the report. */
export async function survey(link: Link, kind: ModemKind, clock: Clock, signal: AbortSignal): Promise<void> {
  const at = new AtCommands(new AtChannel(link, clock, new AtTrace(clock), () => undefined), clock, signal);
  if (!(await modemAnswers(at, 2))) return;
  let unanswered = 0;
  for (const question of kind === 'gsm' ? [...OF_ANY_MODEM, ...OF_A_GSM_MODEM] : OF_ANY_MODEM) {
    const completeAt = question === '+CPIN?' ? '+CPIN' : undefined;
    const reply = await unlessSilent(at.channel.ask(`AT${question}`, { timeoutMs: ANSWER_MS, completeAt, signal }));
    if (!reply) unanswered += 1;
    if (unanswered >= MOST_UNANSWERED || signal.aborted) return;
  }
}
