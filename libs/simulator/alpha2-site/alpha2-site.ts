import {
  DISPLAY_COLUMNS,
  DISPLAY_ROWS,
  displayText,
  formatGatewayText,
  replaceLetters,
  REPLY_WORDS,
} from '../../alpha2';
import { fitsGsm7 } from '../../gsm';
import { type Cancel, SECOND } from '../../time';
import { Outputs } from './outputs';
import type { Alpha2Settings, OutputValue, SitePort } from './settings';
import { allows, runSmr } from './smr';

// Three tries fit into two minutes.
const MAX_REPEATS = 2;
const REPEAT_MS = 45 * SECOND;
// Networks ring every 3 to 6 seconds, so a longer silence ends the call.
const LONGEST_RING_GAP_MS = 10 * SECOND;

interface Call {
  from: string | null;
  rings: number;
  lastRing: Date;
}

/** An α2 in GSM or Modem mode. It starts in RUN; in STOP it sends nothing and ignores messages and calls. */
export class Alpha2Site {
  private readonly outputs: Outputs;
  private readonly repeats = new Set<Cancel>();
  private screen = displayText([]);
  private running = true;
  private call: Call | null = null;

  constructor(
    private readonly port: SitePort,
    private readonly settings: Alpha2Settings = {},
  ) {
    this.outputs = new Outputs(settings);
  }

  get number(): string {
    return this.port.number;
  }

  get display(): string[] {
    return Array.from({ length: DISPLAY_ROWS }, (_, row) =>
      this.screen.slice(row * DISPLAY_COLUMNS, (row + 1) * DISPLAY_COLUMNS),
    );
  }

  /** Puts up to 4 rows of up to 12 characters on the display, and sends it to the dispatcher. */
  show(rows: readonly string[]): void {
    this.screen = displayText(rows);
    const { dispatcher, repeats = 0 } = this.settings;
    if (!this.doesSms || dispatcher === undefined) return;
    const text = displaySms(this.screen, this.settings);
    this.port.sendSms(dispatcher, text);
    for (let repeat = 1; repeat <= Math.min(repeats, MAX_REPEATS); repeat++) {
      const cancel = this.port.clock.after(repeat * REPEAT_MS, () => {
        this.repeats.delete(cancel);
        this.port.sendSms(dispatcher, text);
      });
      this.repeats.add(cancel);
    }
  }

  receiveSms(from: string, text: string): void {
    const reply = this.doesSms ? runSmr(this.settings, this.outputs, from, text) : null;
    if (reply) this.port.sendSms(from, REPLY_WORDS[this.settings.replyLanguage ?? 'en'][reply]);
  }

  /** One ring; `from` is null for a withheld number. A CD block switches once a call, and stays on until reset. */
  ring(from: string | null): void {
    if (!this.running) return;
    const { clock } = this.port;
    const sameCall = this.call?.from === from && clock.since(this.call.lastRing) <= LONGEST_RING_GAP_MS;
    const rings = (sameCall ? (this.call?.rings ?? 0) : 0) + 1;
    this.call = { from, rings, lastRing: clock.now() };
    for (const block of this.settings.calls ?? []) {
      if (rings === (block.rings ?? 1) && allows(block.callers, from)) this.outputs.set(block.name, true);
    }
  }

  /** Ends the call at once, so that an immediate redial counts its rings afresh. */
  hangUp(): void {
    this.call = null;
  }

  run(): void {
    this.running = true;
  }

  stop(): void {
    this.running = false;
    this.hangUp();
    for (const cancel of this.repeats) cancel();
    this.repeats.clear();
  }

  output(name: string): OutputValue {
    return this.outputs.get(name).value;
  }

  /** Counts every command or call that was carried out, changed or not, so that one sent twice shows. */
  switchCount(name: string): number {
    return this.outputs.get(name).switchCount;
  }

  /** A pulse on the block's reset pin. */
  reset(name: string): void {
    this.outputs.reset(name);
  }

  /** Leaves no timer behind. */
  close(): void {
    this.stop();
  }

  private get doesSms(): boolean {
    return this.running && this.settings.mode !== 'modem';
  }
}

// What old firmware sends for a letter with no replacement is not documented; the question mark is ours.
const forOldFirmware = (text: string): string =>
  Array.from(replaceLetters(text), (letter) => (fitsGsm7(letter) ? letter : '?')).join('');

function displaySms(screen: string, { firmware, email, cutTrailingBlanks }: Alpha2Settings): string {
  const text = firmware === 'old' ? forOldFirmware(screen) : screen;
  const message = email ? formatGatewayText({ to: [email.to], subject: email.subject, text }, email) : text;
  return cutTrailingBlanks ? message.trimEnd() : message;
}
