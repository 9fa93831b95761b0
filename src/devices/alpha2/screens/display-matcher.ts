import { DISPLAY_COLUMNS, displayText, foldLetters } from '../../../../libs/alpha2';
import { parseField } from '../../../profiles/screens/field-value';
import type { ScreenMatch, ScreenMatcher } from '../../device-family';
import type { DisplayScreen, ScreenField } from './screen.schema';

interface Pattern {
  screen: DisplayScreen;
  folded: string;
  /** The cells outside all fields. */
  fixed: number[];
  /** The same cells as bits. */
  mask: bigint;
  /** How many cells take any text at all. */
  freeCells: number;
}

interface Candidate extends ScreenMatch {
  pattern: Pattern;
  problems: number;
}

/** Where a field starts and ends in the display's 48 characters. */
export function spanOf({ row, columns: [first = 1, last = first] }: ScreenField): [start: number, end: number] {
  const offset = (row - 1) * DISPLAY_COLUMNS;
  return [offset + first - 1, offset + last];
}

/** Tells which of a profile's screens a display shows. */
export class DisplayMatcher implements ScreenMatcher {
  private readonly patterns: Pattern[];

  constructor(screens: DisplayScreen[]) {
    this.patterns = screens.map(patternOf);
  }

  /**
   * A screen is left out if another one fits that has all of its fixed cells and more, or that has the same fixed
   * cells and reads its fields better. All others are kept, so that a status screen cannot hide a fault screen.
   */
  match(rows: readonly string[]): ScreenMatch[] {
    return this.rank(rows).map(({ screen, values }) => ({ screen, values }));
  }

  /** Another screen that fits this one's own example at least as well. */
  rivalOf(screen: DisplayScreen): string | undefined {
    const [best, second] = this.rank(screen.example);
    if (best?.screen !== screen.name) return best?.screen;
    return second && byFit(best, second) === 0 ? second.screen : undefined;
  }

  private rank(rows: readonly string[]): Candidate[] {
    const text = displayText(rows);
    const folded = foldLetters(text);
    const fitting = this.patterns.filter((pattern) =>
      pattern.fixed.every((cell) => pattern.folded[cell] === folded[cell]),
    );
    const candidates = fitting
      .filter(({ mask }) => !fitting.some((other) => other.mask !== mask && (other.mask & mask) === mask))
      .map((pattern) => read(pattern, text))
      .sort(byFit);
    // Of screens with the same fixed cells, only the one that reads best is meant.
    return candidates.filter((one) => {
      const best = candidates.find(({ pattern }) => pattern.mask === one.pattern.mask) ?? one;
      return byFit(best, one) === 0;
    });
  }
}

/** The better fit has fewer unreadable fields, then more fixed cells, then fewer cells that take any text. */
function byFit(one: Candidate, other: Candidate): number {
  return (
    one.problems - other.problems ||
    other.pattern.fixed.length - one.pattern.fixed.length ||
    one.pattern.freeCells - other.pattern.freeCells
  );
}

function read(pattern: Pattern, text: string): Candidate {
  const values = Object.entries(pattern.screen.fields).map(([name, field]) => ({
    field: name,
    ...parseField(field, text.slice(...spanOf(field))),
  }));
  return { screen: pattern.screen.name, values, pattern, problems: values.filter(({ problem }) => problem).length };
}

function patternOf(screen: DisplayScreen): Pattern {
  const folded = foldLetters(displayText(screen.example));
  const fields = Object.values(screen.fields).map((field) => ({ type: field.type, span: spanOf(field) }));
  const types = Array.from(folded, (_, cell) => fields.find(({ span }) => cell >= span[0] && cell < span[1])?.type);
  const fixed = types.flatMap((type, cell) => (type ? [] : [cell]));
  const mask = fixed.reduce((bits, cell) => bits | (1n << BigInt(cell)), 0n);
  return { screen, folded, fixed, mask, freeCells: types.filter((type) => type === 'text').length };
}
