import type { Link } from '../../link';
import { type Clock, SECOND, withDeadline } from '../../time';
import { isAnnouncement, isError, prefixOf } from './lines';
import { MARKER_QUESTION, PROBE_TIMEOUT_MS, QUIET_MS } from './resync';
import type { AtTrace } from './trace';

// S12 is one second by default.
const GUARD_MS = 1100;
const LATE_ESCAPE_MS = SECOND;
const HANG_UP_TIMEOUT_MS = 5 * SECOND;
const LONGEST_WAIT_FOR_QUIET_MS = SECOND;
const MOST_LINES = 1000;

/**
 * Questions whose answers prove that our modem is answering; the far end of a call could send a plain OK or ERROR too.
 * A land-line modem knows only the second. S3 is the character that ends a command (V.250 §6.2.1): always 13.
 */
export const MODEM_CHECKS = [
  { question: MARKER_QUESTION, answer: /^\+CMEE:/ },
  { question: 'ATS3?', answer: /^0?13$/ },
];

const isResult = (line: string): boolean => line === 'OK' || isError(line);
/** What a modem prints when it changes from data mode to command mode. */
const endsData = (line: string): boolean => line === 'OK' || line === 'NO CARRIER';
const isReply = (line: string): boolean =>
  endsData(line) ||
  isError(line) ||
  line.endsWith('ATH') ||
  MODEM_CHECKS.some(({ question, answer }) => line.endsWith(question) || answer.test(line));

/** Resolves to false where the link has no DTR line. */
export async function dropDtr(link: Link, clock: Clock, trace: AtTrace): Promise<boolean> {
  if (!(await link.setDtr(false))) return false;
  trace.note('Dropped DTR');
  await clock.sleep(SECOND);
  return link.setDtr(true);
}

/**
 * One try at ending a data call: the escape sequence, `ATH`, and a check that our modem is answering. The far end can
 * send any line that a modem sends, also OK and NO CARRIER. So no step is ever skipped, every wait has a time limit,
 * and the lines are held here until it is known who sent them.
 */
export class HangUpSequence {
  /** The lines since the latest step began. */
  private lines: string[] = [];
  private overflowed = false;
  private results = 0;
  private onLine?: () => void;

  constructor(
    private readonly link: Link,
    private readonly clock: Clock,
    private readonly trace: AtTrace,
    private readonly linkClosed: AbortSignal,
  ) {}

  hear(line: string): void {
    if (line === '') return;
    if (isResult(line)) this.results += 1;
    if (this.lines.length >= MOST_LINES) {
      this.overflowed = true;
      this.lines.splice(0, MOST_LINES / 2);
    }
    this.lines.push(line);
    this.onLine?.();
  }

  /**
   * Resolves with the unsolicited lines that were certainly the modem's, or with nothing if the call may still be up.
   * `trustResults` is for a modem that answers the check with OK or ERROR alone, as a far end might.
   */
  async run({ trustResults }: { trustResults: boolean }): Promise<string[] | undefined> {
    await this.escape();
    const afterEscape = this.overflowed ? undefined : modemsLines(this.lines);

    // If the modem ignored the escape it will not answer, so the wait is kept short.
    if (!(await this.ask('ATH', this.lines.some(endsData) ? HANG_UP_TIMEOUT_MS : SECOND))) return undefined;
    // A modem that was in command mode already reads `+++ATH` as one line and may refuse it, so `ATH` is sent again.
    const refused = !this.lines.includes('OK');
    if (refused && !(await this.ask('ATH', HANG_UP_TIMEOUT_MS))) return undefined;
    if (!(await this.resultsStop())) return undefined;
    const afterHangUp = this.lines;
    if (!afterHangUp.includes('OK')) return undefined;

    const afterCheck = await this.check(trustResults);
    if (!afterCheck) return undefined;
    // If it is not certain which line was the far end's last, only the lines from the check on are trusted.
    const believed = afterEscape ? [...afterEscape, ...afterHangUp, ...afterCheck] : afterCheck;
    return believed.filter((line) => !isReply(line));
  }

  /** Resolves with the lines received during the check, or with undefined if it was not our modem that answered. */
  private async check(trustResults: boolean): Promise<string[] | undefined> {
    const heard: string[] = [];
    for (const { question, answer } of MODEM_CHECKS) {
      if (!(await this.ask(question, PROBE_TIMEOUT_MS)) || this.lines.filter(isResult).length > 1) return undefined;
      heard.push(...this.lines);
      if (this.lines.some((line) => answer.test(line))) return heard;
    }
    return trustResults ? heard : undefined;
  }

  /** Sends `+++` with a pause before and after. Only we must be silent, so noise from the far end does no harm. */
  private async escape(): Promise<void> {
    await this.clock.sleep(GUARD_MS, this.linkClosed);
    this.trace.note('Sent the escape sequence');
    this.write('+++');
    await this.clock.sleep(GUARD_MS, this.linkClosed);
    // A command that comes before the modem's OK would spoil the escape.
    await this.hears(() => this.lines.some(endsData), LATE_ESCAPE_MS);
    if (this.lines.length > 1) await this.resultsStop();
  }

  private ask(command: string, timeoutMs: number): Promise<boolean> {
    const before = this.results;
    this.lines = [];
    this.trace.sent(command);
    const answered = this.hears(() => this.results > before, timeoutMs);
    this.write(`${command}\r`);
    return answered;
  }

  /** Whether result codes stop coming. A modem sends none without a command, so they would be the far end's. */
  private async resultsStop(): Promise<boolean> {
    for (let waitedMs = 0; waitedMs < LONGEST_WAIT_FOR_QUIET_MS; waitedMs += QUIET_MS) {
      const before = this.results;
      await this.clock.sleep(QUIET_MS, this.linkClosed);
      if (this.results === before) return true;
    }
    return false;
  }

  private async hears(condition: () => boolean, timeoutMs: number): Promise<boolean> {
    if (condition() || this.linkClosed.aborted) return condition();
    let stopWatching = (): void => undefined;
    const heard = new Promise<boolean>((resolve) => {
      stopWatching = this.link.onClose(() => resolve(false));
      this.onLine = () => condition() && resolve(true);
    });
    return withDeadline(this.clock, timeoutMs, heard, () => false).finally(stopWatching);
  }

  /** Not awaited, since a link that takes no bytes must not hold up the sequence. A lost link shows by itself. */
  private write(text: string): void {
    this.link.write(Buffer.from(text, 'latin1')).catch(() => undefined);
  }
}

/**
 * The lines that certainly came from the modem. It holds announcements back in a call, and prints them after the OK or
 * NO CARRIER that ends data mode. That line can be trusted only if it comes once, and nothing before it looks like a
 * modem's output.
 */
function modemsLines(lines: string[]): string[] | undefined {
  const end = lines.findIndex(endsData);
  if (end < 0 || end !== lines.findLastIndex(endsData)) return undefined;
  const imitated = lines.slice(0, end).some((line) => prefixOf(line) !== undefined || isAnnouncement(line));
  return imitated ? undefined : lines.slice(end + 1);
}
