import { GsmError, tpduLength } from '../../gsm';
import { SECOND, withDeadline } from '../../time';
import { integerOf } from '../at/lines';
import { type AtCommands, isRefusal, refusal } from '../commands';
import { SendError, SettingsLost, tooSlow } from '../errors';
import type { SendOptions } from '../options';
import type { Workarounds } from '../setup/workarounds';
import { COMMIT_TIMEOUT_MS } from './receiver-queue';
import type { MessageFormat, SmsMode } from './message-format';
import { type SendCommand, textSubmission } from './text-submit';

// Modems take up to 180 s when the network is slow.
const NETWORK_TIMEOUT_MS = 185 * SECOND;
const PROMPT_TIMEOUT_MS = 10 * SECOND;

// Not allowed, not supported, and a wrong parameter of PDU mode or of text mode.
const MODE_ERRORS = ['CMS 302', 'CMS 303', 'CMS 304', 'CMS 305', 'CME 3', 'CME 4'];

export interface Sending {
  at: AtCommands;
  format: MessageFormat;
  workarounds: Workarounds;
}

/**
 * Resolves with the message reference. Any error other than a `SendError` means that nothing was sent. If the modem
 * refuses one mode, and it is certain that nothing was sent, the other mode is tried.
 */
export async function sendPdu(sending: Sending, pdu: string, { beforeSend }: SendOptions): Promise<number> {
  const { format, workarounds } = sending;
  const [first = format.mode, second] = workarounds.sendingMode === 'text' ? format.modes.toReversed() : format.modes;
  let recorded: Promise<void> | undefined;
  const options = { beforeSend: beforeSend && (() => (recorded ??= beforeSend())) };
  try {
    return await sendIn(first, sending, pdu, options);
  } catch (error) {
    if (!second || !refusesMode(error)) throw error;
    const reference = await sendIn(second, sending, pdu, options).catch((again: unknown) => {
      // The first refusal is the one that says what is wrong.
      throw refusesMode(again) ? error : again;
    });
    workarounds.sendingMode = second;
    return reference;
  }
}

async function sendIn(mode: SmsMode, { at, format }: Sending, pdu: string, options: SendOptions): Promise<number> {
  if (mode === 'pdu') {
    await format.ensurePduMode();
    return submit(at, { command: `AT+CMGS=${tpduLength(pdu)}`, payload: pdu }, options);
  }
  return format.inTextMode(async (ucs2) => {
    const submission = textSubmission(pdu, ucs2);
    if (submission.parameters) await format.setParameters(submission.parameters);
    return submit(at, submission, options);
  });
}

function refusesMode(error: unknown): boolean {
  if (error instanceof SendError) return error.outcome === 'not-sent' && refusesMode(error.gsmError);
  return error instanceof GsmError ? MODE_ERRORS.includes(`${error.family} ${error.code}`) : isRefusal(error);
}

async function submit(at: AtCommands, submission: SendCommand, { beforeSend }: SendOptions): Promise<number> {
  const { command, payload } = submission;
  const { echoed } = at.channel;
  const progress = { released: false };
  const atPrompt = async (): Promise<{ payload: string; timeoutMs: number }> => {
    // If the echo has come back on, the modem has rebooted, and this may be a text-mode prompt.
    if (at.channel.echoed && !echoed) throw new SettingsLost('The modem has restarted');
    if (beforeSend) {
      await withDeadline(at.clock, COMMIT_TIMEOUT_MS, beforeSend(), tooSlow('Recording the send', COMMIT_TIMEOUT_MS));
    }
    progress.released = !at.channel.failure;
    return { payload, timeoutMs: NETWORK_TIMEOUT_MS };
  };
  try {
    const reply = await at.channel.ask(command, { timeoutMs: PROMPT_TIMEOUT_MS, atPrompt, completeAt: '+CMGS' });
    const reference = integerOf(reply.fields('+CMGS')[0]);
    if (progress.released && reference !== undefined) return reference;
    if (!reply.ok) throw refusal(command, reply);
    at.channel.cancelPrompt();
    throw new Error('The modem answered the send without a message reference');
  } catch (error) {
    if (!progress.released) throw error;
    // A plain ERROR after the PDU does not say whether the message was sent, so the outcome is unknown.
    throw new SendError(error instanceof GsmError ? error.retry : 'unknown-outcome', error);
  }
}

/** The error for a failure before the PDU was written. Nothing was sent, whatever the error code is. */
export function notSent(error: unknown): SendError {
  if (error instanceof GsmError && error.retry === 'other-modem') return new SendError(error.retry, error);
  return new SendError(isRefusal(error) && !(error instanceof GsmError) ? 'other-modem' : 'later', error);
}
