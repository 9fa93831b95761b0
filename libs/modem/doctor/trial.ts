import { type Link, type LinkOptions, openLink, parseAddress } from '../../link';
import { type Clock, MINUTE, SECOND } from '../../time';
import type { Transcript } from '../../transcript';
import { AtChannel } from '../at/channel';
import { unlessSilent } from '../at/reply';
import { AtTrace } from '../at/trace';
import { AtCommands } from '../commands';
import { causeOf } from '../errors';
import { Modem } from '../modem';
import type { ModemDependencies, ModemSettings, PinAttempts } from '../options';
import type { ModemKind } from '../presets/presets';
import { modemAnswers } from '../setup/wake';
import type { ModemStatus } from '../status';
import type { Finding } from './examine';
import { findSpeed } from './find-speed';
import { TranscriptMask } from './mask-transcript';
import { ValueMask } from './mask-values';
import { LinkRecorder } from './recorder';
import { RoundTrip, type RoundTripFinding } from './round-trip';
import { waitUntil } from './wait-until';

export type TrialFinding = Omit<Finding, 'step'> & { step: 'set-up' | 'modem' | 'inbox' | RoundTripFinding['step'] };

export interface TrialOptions extends Pick<ModemDependencies, 'clock' | 'open'> {
  /** The modem's own number, to send one SMS to. */
  roundTrip?: string;
  /** Ends the trial early. What was recorded until then is kept. */
  signal?: AbortSignal;
}

/** A radio that has just been switched on needs a while to find its network. */
const READY_WAIT_MS = MINUTE;
const QUIET_MS = SECOND;
const QUIET_WAIT_MS = 30 * SECOND;
/** Never allows a PIN to be sent, because only the server's database can record the attempt. */
const NO_PIN_ATTEMPTS: PinAttempts = { claim: () => Promise.resolve(false), clear: () => Promise.resolve() };
const PIN_REMEDY = 'The doctor sends no PIN. Let the server unlock the SIM, then stop the server and try again.';

/**
 * Runs the server's own driver on a modem for a moment, and records all that is said.
 * It sends no PIN, and leaves the messages that it finds in the modem.
 */
export class ModemTrial {
  private readonly recorder: LinkRecorder;
  private readonly signal: AbortSignal;

  constructor(
    private readonly settings: Omit<ModemSettings, 'pin'>,
    private readonly options: TrialOptions,
  ) {
    this.recorder = new LinkRecorder(options.clock);
    this.signal = options.signal ?? new AbortController().signal;
  }

  async *run(): AsyncGenerator<TrialFinding> {
    const { clock, roundTrip: ownNumber } = this.options;
    const { signal } = this;
    let baudRate: number | undefined;
    try {
      baudRate = await this.surveyModem(clock);
    } catch (error) {
      const { message, remedy } = causeOf(error);
      if (!signal.aborted) yield { step: 'set-up', verdict: 'failed', detail: message, remedy };
      return;
    }
    const roundTrip = new RoundTrip(clock);
    const modem = new Modem(
      { ...this.settings, baudRate, pin: undefined },
      { clock, open: this.openRecorded, pinAttempts: NO_PIN_ATTEMPTS, store: (pdus) => roundTrip.store(pdus) },
    );
    modem.start();
    try {
      const isSettled = (): boolean => modem.status.state === 'ready' || modem.status.state === 'locked';
      await waitUntil(clock, isSettled, READY_WAIT_MS + (this.settings.powerOnDelayMs ?? 0), signal);
      await this.untilQuiet();
      if (signal.aborted) return;
      const afterSetUp = modem.status;
      yield setUpFinding(afterSetUp);
      if (ownNumber !== undefined) {
        yield* roundTrip.run(modem, ownNumber, signal);
        await this.untilQuiet();
        // A fault in receiving shows only once a message has come.
        const { cause } = modem.status;
        if (cause && cause.code !== afterSetUp.cause?.code)
          yield { step: 'modem', verdict: 'warning', detail: cause.message, remedy: cause.remedy };
      }
      const { size } = roundTrip.others;
      if (size > 0) yield { step: 'inbox', verdict: 'ok', detail: `Other messages left for the server: ${size}` };
    } finally {
      await modem.stop();
    }
  }

  /** All that was said, masked. The comments are masked too, and lose the modem's address. */
  transcript(comments: string[]): Transcript {
    const values = new ValueMask();
    const mask = new TranscriptMask(values);
    const entries = this.recorder.finish().map((entry) => mask.mask(entry));
    const cut = this.recorder.overflowed ? ['The modem said more than a report holds, so the end is missing.'] : [];
    const address = parseAddress(this.settings.address);
    const places = [this.settings.address, ...(address.kind === 'serial' ? [] : [address.host])];
    const maskComment = (comment: string): string =>
      values.numbers(places.reduce((text, place) => text.replaceAll(place, `[${address.kind} port]`), comment));
    return { entries, comments: [...comments, ...cut].map(maskComment) };
  }

  private readonly openRecorded = async (address: string, options: LinkOptions): Promise<Link> =>
    this.recorder.tap(await (this.options.open ?? openLink)(address, options));

  /** Resolves with the speed to use. The search for it is not recorded, as a wrong speed gives only noise. */
  private async surveyModem(clock: Clock): Promise<number | undefined> {
    const { address, dataBits, parity, stopBits, kind = 'gsm' } = this.settings;
    const { signal, options } = this;
    const line = { clock, signal, open: options.open, dataBits, parity, stopBits, baudRate: this.settings.baudRate };
    if (parseAddress(address).kind === 'serial') line.baudRate = (await findSpeed(address, line)) ?? line.baudRate;
    const link = await this.openRecorded(address, line);
    await survey(link, kind, clock, signal).finally(() => link.close());
    return line.baudRate;
  }

  /** Lets the driver finish what it is doing: reading the stores, or deleting the test message. */
  private untilQuiet(): Promise<void> {
    return waitUntil(this.options.clock, () => this.recorder.quietMs >= QUIET_MS, QUIET_WAIT_MS, this.signal);
  }
}

function setUpFinding({ state, cause, smsMode, storage }: ModemStatus): TrialFinding {
  if (state === 'ready') {
    const facts = [smsMode && `${smsMode === 'pdu' ? 'PDU' : 'text'} mode`, storage && `store ${storage.name}`];
    const detail = ['The modem is ready', ...facts].filter(Boolean).join(', ');
    return cause
      ? { step: 'set-up', verdict: 'warning', detail: `${detail}. ${cause.message}`, remedy: cause.remedy }
      : { step: 'set-up', verdict: 'ok', detail };
  }
  const detail = cause?.message ?? `The modem is still ${state}`;
  const remedy = cause?.code === 'pin-needed' ? PIN_REMEDY : cause?.remedy;
  return { step: 'set-up', verdict: 'failed', detail, remedy };
}

// V.250, TS 27.007 and TS 27.005. Each only reads a setting or lists its possible values.
const OF_ANY_MODEM = ['', 'I', '+GCAP', '+IPR?', 'S0?'];
const OF_A_GSM_MODEM = [
  ...['+CFUN?', '+CPIN?', '+CREG?', '+CGREG?', '+CEREG?', '+C5GREG?', '+COPS?', '+CSQ', '+CSCA?', '+CGSMS?'],
  ...['+CSMS', '+CMGF', '+CSCS', '+CPMS', '+CNMI', '+CBST'].flatMap((name) => [`${name}?`, `${name}=?`]),
];
const ANSWER_MS = 10 * SECOND;
const MOST_UNANSWERED = 2;

/** Asks for the modem's settings and abilities before the driver changes any. The answers only go into the report. */
async function survey(link: Link, kind: ModemKind, clock: Clock, signal: AbortSignal): Promise<void> {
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
