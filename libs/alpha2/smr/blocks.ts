import { foldLetters } from '../../gsm';
import { WORD_MAX, WORD_MIN } from './syntax';

export interface BitBlock {
  name: string;
  on?: string;
  off?: string;
}

/** Takes `text=value`. */
export interface WordBlock {
  name: string;
  text: string;
  min?: number;
  max?: number;
}

export type SmrBlock = BitBlock | WordBlock;

/** `MODE=5` as `MODE` and `5`; null without an equals sign. */
export function splitAssignment(command: string): { text: string; value: string } | null {
  const at = command.lastIndexOf('=');
  return at < 0 ? null : { text: command.slice(0, at), value: command.slice(at + 1) };
}

/** Null for anything but a whole number that fits a word. */
export function wordValue(text: string): number | null {
  const value = /^[+-]?\d+$/.test(text) ? Number(text) : NaN;
  return value >= WORD_MIN && value <= WORD_MAX ? value : null;
}

export function wordLimits(block: WordBlock): { min: number; max: number } {
  return { min: Math.max(block.min ?? WORD_MIN, WORD_MIN), max: Math.min(block.max ?? WORD_MAX, WORD_MAX) };
}

const sameText = (configured: string | undefined, given: string): boolean =>
  configured !== undefined && foldLetters(configured.trim()) === foldLetters(given.trim());

/** What a command asks of a block: its state, its value before clamping, or nothing that it can do. */
export function readCommand(block: SmrBlock, command: string): boolean | number | 'bad-value' | 'not-addressed' {
  if ('text' in block) {
    const { text, value } = splitAssignment(command) ?? { text: command, value: '' };
    return sameText(block.text, text) ? (wordValue(value) ?? 'bad-value') : 'not-addressed';
  }
  if (sameText(block.on, command)) return true;
  return sameText(block.off, command) ? false : 'not-addressed';
}
