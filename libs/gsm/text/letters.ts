import { fitsGsm7 } from './alphabet';

function substitution(from: string, to: string): (text: string) => string {
  const letters = new RegExp(`[${from}]`, 'g');
  return (text) => text.normalize().replace(letters, (letter) => to.charAt(from.indexOf(letter)));
}

/** Replaces the French and Italian letters that the GSM alphabet lacks, as devices without UCS-2 do. */
export const replaceLetters = substitution('âêîôûëïçáíóúÂÊÎÔÛËÏ', 'aeioueicàìòùAEIOUEI');

// It is not known what devices send for these capitals, so they compare equal to the capital without an accent.
const foldCapitals = substitution('ÇÀÁÈÌÍÒÓÙÚ', 'CAAEIIOOUU');

/** A form for comparing texts, the same whether or not the sender replaced letters. Letter case and length are kept. */
export function foldLetters(text: string): string {
  return /^[ -~]*$/.test(text) ? text : foldCapitals(replaceLetters(text));
}

/** The text with the replacements if that makes it GSM 7-bit, which every device reads; otherwise unchanged. */
export function preferGsm7(text: string): string {
  const replaced = replaceLetters(text);
  return fitsGsm7(replaced) ? replaced : text;
}
