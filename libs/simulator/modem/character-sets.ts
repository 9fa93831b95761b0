import { joinParts, splitText, toUcs2Hex } from '../../gsm';
import { AtError } from './reply';

/** What `+CSCS` offers (TS 27.007 §5.5). */
export const CHARACTER_SETS = ['IRA', 'GSM', '8859-1', 'UCS2'];

function fromUcs2Hex(hex: string): string {
  if (!/^([0-9a-f]{4})*$/i.test(hex)) throw new AtError('CMS', 305);
  return Buffer.from(hex, 'hex').swap16().toString('utf16le');
}

// Taken from the codec, so that there is one table of the alphabet.
function gsmCodes(character: string): string | undefined {
  const [part] = splitText(character);
  return part?.alphabet === 'gsm7' ? part.payload.toString('latin1') : undefined;
}

/** Text as the terminal sees it, one character a byte. What the set lacks becomes `?`. */
export function toTerminal(text: string, characterSet: string): string {
  if (characterSet === 'UCS2') return toUcs2Hex(text);
  if (characterSet === 'GSM') return text.replace(/./gsu, (character) => gsmCodes(character) ?? '?');
  const highest = characterSet === 'IRA' ? '\x7f' : '\xff';
  return text.replace(/./gsu, (character) => (character <= highest ? character : '?'));
}

export function fromTerminal(bytes: string, characterSet: string): string {
  if (characterSet === 'UCS2') return fromUcs2Hex(bytes);
  if (characterSet !== 'GSM') return bytes;
  const payload = Buffer.from(bytes, 'latin1');
  return joinParts([{ alphabet: 'gsm7', payload, concat: null, text: null, caveat: null }]).text ?? '';
}
