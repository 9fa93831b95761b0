import type { Cancel } from '../../time';
import { ROUND_TRIP_TEXT, type Transcript, TranscriptError } from '../../transcript';
import type { AtCommand } from '../modem/command-line';
import { DEFAULT_TRAITS, type Traits } from '../modem/traits';
import type { BaseModem, Fault } from '../modem/base-modem';
import type { CommandReply } from '../modem/reply';
import { RecordedAnswers } from './recorded-answers';
import { exchangesOf, isSend, type RecordedExchange } from './exchanges';

const USES_STORE = /^AT\+(CMG[LRD]|CPMS)(?!=\?)/i;
/** A shorter time is only that of the cable. */
const NOTABLE_DELAY_MS = 200;

/**
 * Makes the simulated modem answer as the modem in a report of `sitewire doctor --report` did, byte for byte.
 * The simulator still carries out each accepted command, so that it can go on where the report ends:
 * with commands that were never recorded, and with messages of its own network.
 */
export class Replay implements Fault {
  readonly traits: Partial<Traits>;
  readonly commandCount: number;
  /** The commands that the simulator had to answer by itself, without their values. */
  readonly unrecorded = new Set<string>();
  private readonly answers: RecordedAnswers;
  private readonly echoesAtFirst: boolean;
  private readonly timers: Cancel[] = [];
  private modem?: BaseModem;
  private line = '';
  /** The recorded answer to the command line that is being carried out. */
  private playing?: { exchange: RecordedExchange; isFirstUse: boolean; delayed?: boolean };
  /** Once the stores hold other messages than the recorded ones, the simulator has to list them. */
  private storesChanged = false;
  private roundTripPlayed = false;

  constructor(
    { entries }: Transcript,
    private readonly onUnrecorded: (name: string) => void = () => undefined,
  ) {
    const exchanges = exchangesOf(entries);
    if (exchanges.length === 0) throw new TranscriptError('The modem report holds no command.');
    this.answers = new RecordedAnswers(exchanges);
    this.commandCount = exchanges.length;
    const answered = exchanges.filter(({ result }) => result !== 'none');
    this.echoesAtFirst = answered[0]?.echoed ?? false;
    this.traits = {
      prompt: exchanges.find(({ prompt }) => prompt !== undefined)?.prompt ?? DEFAULT_TRAITS.prompt,
      alwaysEchoes: answered.some(({ echoed }, index) => echoed && answered[index - 1]?.command === 'ATE0'),
    };
  }

  start(modem: BaseModem): Cancel {
    this.modem = modem;
    modem.settings.values.E = [Number(this.echoesAtFirst)];
    const heard = (line: string): void => this.choose(line);
    const stored = (): void => void (this.storesChanged = true);
    modem.on('command', heard).on('stored', stored);
    return () => {
      modem.off('command', heard).off('stored', stored);
      for (const cancel of this.timers.splice(0)) cancel();
    };
  }

  async command(_command: AtCommand, next: () => Promise<CommandReply>): Promise<CommandReply> {
    const exchange = this.playing?.exchange;
    // After its prompt, a send goes on in `submit`.
    if (!exchange || exchange.prompt !== undefined) return next();
    await this.takeRecordedTime();
    return exchange.result === 'refused' || exchange.answer === '' || isSend(this.line) ? { result: 'ERROR' } : next();
  }

  /** The round trip is replayed once. Other messages go to the simulated network, unless the recorded one failed. */
  async submit(
    _to: string,
    send: () => Promise<CommandReply>,
    _modem: BaseModem,
    text: string | null,
  ): Promise<CommandReply> {
    const recorded = this.playing?.exchange;
    const isRoundTrip = text === ROUND_TRIP_TEXT && !this.roundTripPlayed && !this.storesChanged;
    if (!recorded || (!isRoundTrip && recorded.answer.includes('+CMGS:'))) {
      this.playing = undefined;
      return send();
    }
    this.playing = { exchange: recorded, isFirstUse: isRoundTrip };
    this.roundTripPlayed ||= isRoundTrip;
    await this.takeRecordedTime();
    return {};
  }

  output(own: string): string {
    const { playing, line } = this;
    const ownIsOk = /OK\r\n$/.test(own);
    // A send that was cancelled at its prompt never reached `submit`.
    if (!playing || (playing.exchange.prompt !== undefined && !playing.delayed)) {
      if (ownIsOk && !isSend(line)) this.answers.accepted(line);
      return own;
    }
    const { exchange, isFirstUse } = playing;
    if (exchange.result === 'ok') this.answers.accepted(line);
    if (isFirstUse) this.scheduleUnsolicited(exchange);
    // The simulator knows how full its stores are, but may not have the store that the real modem had.
    const ownIsBetter = this.storesChanged && USES_STORE.test(line) && ownIsOk && exchange.result === 'ok';
    return ownIsBetter ? own : exchange.answer;
  }

  private choose(line: string): void {
    this.line = line;
    if (this.storesChanged && USES_STORE.test(line) && !/^AT\+CPMS/i.test(line)) {
      const failure = this.answers.failureOf(line);
      this.playing = failure && { exchange: failure, isFirstUse: false };
      return;
    }
    this.playing = this.answers.take(line);
    if (this.playing) return;
    if (/^AT\+CMGD=\d/i.test(line)) this.storesChanged = true;
    const name = line.replace(/=(?!\?$).*|(?<=^ATD).*/is, '').replace(/[^ -~]/g, '?');
    if (!this.unrecorded.has(name)) this.onUnrecorded(name);
    this.unrecorded.add(name);
  }

  private async takeRecordedTime(): Promise<void> {
    const { playing } = this;
    if (!playing || playing.delayed) return;
    playing.delayed = true;
    if (playing.exchange.tookMs >= NOTABLE_DELAY_MS) await this.modem?.pause(playing.exchange.tookMs);
  }

  private scheduleUnsolicited({ unsolicited }: RecordedExchange): void {
    const { modem } = this;
    const waiting = [...unsolicited];
    // One timer at a time keeps the lines in order, however close together they came.
    const next = (elapsedMs: number): void => {
      const [first] = waiting;
      if (!first || !modem) return;
      const say = (): void => {
        const due = waiting.findIndex(({ afterMs }) => afterMs > first.afterMs + NOTABLE_DELAY_MS);
        for (const { bytes } of waiting.splice(0, due < 0 ? waiting.length : due)) modem.terminal.write(bytes);
        next(first.afterMs);
      };
      this.timers.push(modem.clock.after(first.afterMs - elapsedMs, say));
    };
    next(0);
  }
}
