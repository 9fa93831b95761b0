import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Link } from '../../link';
import { frameResult } from './reply';
import type { Traits } from './traits';

const CTRL_Z = '\x1a';
export const ESC = '\x1b';
// Far above a full UCS-2 text in hex. What a line has beyond it is dropped, and the line refused.
const LONGEST_LINE = 2048;
const MOST_TYPED_AHEAD = 64 * 1024;
const MOST_HELD_RESULTS = 100;

/** The part of a fault that acts on the serial line. */
export interface LineFault<Modem> {
  /** Returns what the modem hears of the bytes (as Latin-1) that were sent to it. */
  input?(bytes: string): string;
  /** Rewrites the whole framed answer to a command line. */
  output?(answer: string, line: string): string;
  /** Called for each unsolicited result, with its line ends. If it returns true, the modem does not print it. */
  unsolicited?(framed: string, modem: Modem): boolean;
}

/** What the terminal needs of its modem. */
interface TerminalModem {
  traits: Traits;
  faults: readonly LineFault<TerminalModem>[];
  calls: { online: boolean; transmit(bytes: string): void; hangUp(): void; afterResult(): void };
  value(name: string): number;
}

/** The modem's serial side: echo, line editing, the `> ` prompt, and when unsolicited results may go out. */
export class AtTerminal {
  private link?: Link;
  private line = '';
  private lastLine = '';
  private typedAhead = '';
  private held: string[] = [];
  private dribbling = Promise.resolve();
  private backlog = 0;
  /** Identifies the command line that is running, so that its answer is dropped after a reset. */
  private running?: object;
  private finishBody?: (body: string | undefined) => void;
  /** Set while a key press would abort the command (V.250 §5.6.1). */
  onKeyPress?: () => void;

  constructor(
    private readonly modem: TerminalModem,
    private readonly execute: (body: string) => Promise<string>,
  ) {}

  attach(link: Link): void {
    this.link = link;
    link.onData((bytes) => {
      if (this.link === link) this.hear(bytes.toString('latin1'));
    });
    link.onClose(() => {
      if (this.link !== link) return;
      this.link = undefined;
      // As if DTR fell (V.250 §6.2.9).
      if (this.modem.value('&D') === 2) this.modem.calls.hangUp();
    });
  }

  write(text: string): void {
    const { link } = this;
    if (!link || !text) return;
    const bytes = Buffer.from(text, 'latin1');
    const send = (chunk: Uint8Array): void => void link.write(chunk).catch(() => undefined);
    if (!this.modem.traits.dribbles && !this.backlog) return send(bytes);
    this.backlog++;
    this.dribbling = this.dribbling.then(async () => {
      for (const byte of bytes) {
        send(Uint8Array.of(byte));
        await nextTurn();
      }
      this.backlog--;
    });
  }

  /** An unsolicited result. It waits while a command or a data call has the line. */
  announce(result: string): void {
    if (this.modem.value('Q') === 1) return;
    const framed = frameResult(result, this.modem.value('V') === 1);
    if (this.modem.faults.some((fault) => fault.unsolicited?.(framed, this.modem))) return;
    this.held = [...this.held, framed].slice(-MOST_HELD_RESULTS);
    this.releaseHeld();
  }

  /** A change of mode, such as CONNECT or NO CARRIER. It goes ahead of the results that are waiting. */
  announceFirst(result: string): void {
    const framed = this.modem.value('Q') === 1 ? '' : frameResult(result, this.modem.value('V') === 1);
    if (this.running) this.held.unshift(framed);
    else this.write(framed);
    this.releaseHeld();
  }

  private releaseHeld(): void {
    if (!this.running && !this.modem.calls.online) this.write(this.held.splice(0).join(''));
  }

  /** Prompts for a message. Undefined when ESC cancels it. */
  readBody(): Promise<string | undefined> {
    this.write(this.modem.traits.prompt);
    return new Promise((resolve) => {
      this.finishBody = resolve;
      this.consume();
    });
  }

  reset(): void {
    this.finishBody?.(undefined);
    this.running = this.finishBody = this.onKeyPress = undefined;
    this.line = this.typedAhead = '';
    this.held = [];
  }

  private hear(bytes: string): void {
    const heard = this.modem.faults.reduce((rest, fault) => fault.input?.(rest) ?? rest, bytes);
    if (this.modem.calls.online) return this.modem.calls.transmit(heard);
    if (this.onKeyPress && /[^\n]/.test(heard)) return this.onKeyPress();
    this.typedAhead = (this.typedAhead + heard).slice(0, MOST_TYPED_AHEAD);
    this.consume();
  }

  private consume(): void {
    while (this.typedAhead && (!this.running || this.finishBody)) {
      const end = this.finishBody ? firstOf(this.typedAhead, CTRL_Z, ESC) : this.typedAhead.indexOf('\r');
      const piece = end < 0 ? this.typedAhead : this.typedAhead.slice(0, end);
      const terminator = this.typedAhead.charAt(end);
      this.typedAhead = this.typedAhead.slice(piece.length + 1);
      if (this.modem.value('E') === 1 || this.modem.traits.alwaysEchoes) {
        this.write(terminator === '\r' ? `${piece}\r` : piece);
      }
      this.type(piece);
      if (terminator) this.endLine(terminator);
      else if (!this.finishBody && /^\s*A\/$/i.test(this.line)) this.endLine('\r', this.lastLine);
    }
  }

  private type(piece: string): void {
    for (const key of piece) {
      if (key === '\b') this.line = this.line.slice(0, -1);
      else if (this.line.length <= LONGEST_LINE && (this.finishBody || key >= ' ')) this.line += key;
    }
  }

  private endLine(terminator: string, line = this.line): void {
    const { finishBody } = this;
    this.line = '';
    this.finishBody = undefined;
    if (finishBody) return finishBody(terminator === CTRL_Z ? line.replace(/^\n/, '') : undefined);

    // Whatever comes before the prefix is ignored (V.250 §5.2.1).
    const start = line.search(/AT/i);
    if (start < 0) return;
    this.lastLine = line;
    void this.run(line.length > LONGEST_LINE ? '?' : line.slice(start + 2));
  }

  private async run(body: string): Promise<void> {
    const running = (this.running = {});
    const answer = await this.execute(body);
    if (this.running !== running) return;
    this.write(this.modem.faults.reduce((text, fault) => fault.output?.(text, `AT${body}`) ?? text, answer));
    this.running = undefined;
    if (this.modem.calls.online) this.typedAhead = '';
    this.modem.calls.afterResult();
    this.releaseHeld();
    this.consume();
  }
}

function firstOf(text: string, ...keys: string[]): number {
  const places = keys.map((key) => text.indexOf(key)).filter((place) => place >= 0);
  return places.length === 0 ? -1 : Math.min(...places);
}
