import { HIDDEN } from '../../transcript';
import { parseCommandLine } from '../modem/command-line';
import { isSend, type RecordedExchange } from './exchanges';

/** What has been done to a modem so far: for each command, the latest form of it that the modem accepted. */
type State = ReadonlyMap<string, string>;

interface Entry {
  exchange: RecordedExchange;
  state: State;
  used: boolean;
}

/** A set-up changes about a dozen. The limit keeps a made-up report from taking all memory. */
const MOST_SETTINGS = 100;
const READS_MESSAGES = /^AT\+CMG[LR]/i;
/** What a listing shows depends on the store, the mode, and whether the round trip has begun. */
const DECIDES_MESSAGES = ['+CPMS', '+CMGF', '+CMGS'];
/** "No such message" says nothing against the command itself. */
const EMPTY_SLOT = /ERROR: (321|2[12])\b/;

/**
 * Finds the recorded answer to a command. A changed driver may ask in another order than the recorded one did, so the
 * answer is chosen by the settings made before the command, not by its place in the transcript.
 */
export class RecordedAnswers {
  private readonly entries = new Map<string, Entry[]>();
  private state: State = new Map();

  constructor(exchanges: RecordedExchange[]) {
    let state: State = new Map();
    for (const exchange of exchanges) {
      const key = keyOf(exchange.command);
      const entries = this.entries.get(key) ?? [];
      entries.push({ exchange, state, used: false });
      this.entries.set(key, entries);
      if (exchange.result === 'ok') state = after(state, exchange.command);
    }
  }

  /** Answers that fit equally well are given in their recorded order, and the last of them from then on. */
  take(command: string): { exchange: RecordedExchange; isFirstUse: boolean } | undefined {
    const entries = this.entriesFor(command).filter(
      ({ state }) => !READS_MESSAGES.test(command) || this.agrees(state, DECIDES_MESSAGES),
    );
    const distances = entries.map(({ state }) => distance(state, this.state));
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    const fitting = entries.filter((_, index) => distances[index] === least);
    const entry = fitting.find(({ used }) => !used) ?? fitting.at(-1);
    if (!entry) return undefined;
    const isFirstUse = !entry.used;
    entry.used = true;
    return { exchange: entry.exchange, isFirstUse };
  }

  /** The recorded failure of a command that never worked with this store and mode. */
  failureOf(command: string): RecordedExchange | undefined {
    const tries = this.entriesFor(command)
      .filter(({ state }) => !READS_MESSAGES.test(command) || this.agrees(state, ['+CPMS', '+CMGF']))
      .map(({ exchange }) => exchange);
    return tries.every(({ result, answer }) => result !== 'ok' && !EMPTY_SLOT.test(answer)) ? tries.at(-1) : undefined;
  }

  accepted(command: string): void {
    this.state = after(this.state, command);
  }

  private entriesFor(command: string): Entry[] {
    const key = keyOf(command);
    return this.entries.get(key) ?? [...this.entries].find(([recorded]) => fitsMasked(recorded, key))?.[1] ?? [];
  }

  private agrees(state: State, names: string[]): boolean {
    return names.every((name) => state.get(name) === this.state.get(name));
  }
}

/** Sends differ in their number or length, which does not change how the modem takes them. */
const keyOf = (command: string): string => (isSend(command) ? 'AT+CMGS=' : command.toUpperCase());

/** Only what stands before the first hidden value can be compared. */
function fitsMasked(recorded: string, command: string): boolean {
  const hiddenAt = recorded.indexOf(HIDDEN);
  return hiddenAt > 0 && command.startsWith(recorded.slice(0, hiddenAt));
}

function after(state: State, line: string): State {
  const changes = (parseCommandLine(line.slice(2)) ?? [])
    .filter(({ name, form }) => form === 'set' && /^\W/.test(name) && !READS_MESSAGES.test(`AT${name}`))
    // Of the stores, only the first is read from.
    .map(
      ({ name, values }) => [name, name === '+CMGS' ? '' : values.slice(0, name === '+CPMS' ? 1 : 9).join()] as const,
    );
  return changes.length === 0 || state.size > MOST_SETTINGS ? state : new Map([...state, ...changes]);
}

function distance(a: State, b: State): number {
  return [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name)).length;
}
