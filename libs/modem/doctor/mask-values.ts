import { maskPdu, readablePdu, replacePduNumbers, toUcs2Hex } from '../../gsm';
import { HIDDEN, ROUND_TRIP_TEXT } from '../../transcript';
import { isHex } from '../at/lines';
import { fromUcs2Hex } from '../sms/text-mode';

/** Enough to hide who the subscriber is. An IMEI keeps its first eight digits, which name the model. */
const HIDDEN_DIGITS = 7;
const LONG_NUMBER = new RegExp(`\\d{${HIDDEN_DIGITS},}`, 'g');
const SECRET_ARGUMENTS = /([+^$#*!][A-Z]*(?:PIN|PWD|PASS|LCK|LOCK|AUTH|USD|USSD)[A-Z\d]* *[=:] *)(?![?( ]).+/i;
const COMMAND_NAME = /[+^$#*!][A-Z][A-Z\d_]*/gi;
/** Their quoted values are the modem's own words: stores, character sets, ports, operators and model names. */
const HARMLESS_NAME = /^.(CPMS|CSCS|CMTI|CDSI|COPS|C?GM[IMR]|QURCCFG|QINDCFG|QIND)$/i;
const HARMLESS_VALUE = /^(|ALL|(REC|STO) [A-Z]{4,6}|\d\d\/\d\d\/\d\d,\d\d:\d\d:\d\d([+-]\d\d?)?)$/;
const SIM_STATE = /^\+CPIN: *"?[A-Z][A-Z\d -]*"?$/;

/** Hides what is private in a value, and keeps its form, so that a replay still works. */
export class ValueMask {
  private readonly replacements = new Map<string, string>();

  /** The same number always gets the same replacement, in its national form too. */
  readonly numbers = (text: string): string =>
    text.replace(LONG_NUMBER, (number) => {
      const end = number.slice(-HIDDEN_DIGITS);
      const replacement = this.replacements.get(end) ?? String(this.replacements.size + 1).padStart(HIDDEN_DIGITS, '0');
      this.replacements.set(end, replacement);
      return number.slice(0, -HIDDEN_DIGITS) + replacement;
    });

  /** A command, or a line of the modem's own words. */
  line(line: string): string {
    if (SIM_STATE.test(line)) return line;
    const names = line.replace(/"[^"]*"/g, '').match(COMMAND_NAME) ?? [];
    const harmless = names.length > 0 && names.every((name) => HARMLESS_NAME.test(name));
    return line
      .replace(SECRET_ARGUMENTS, `$1${HIDDEN}`)
      .replace(/"([^"]*)("?)|[^"]+/g, (part, quoted: string | undefined, closing: string) =>
        quoted === undefined || harmless ? this.unquoted(part) : `"${this.quoted(quoted)}${closing}`,
      );
  }

  /** The masked PDU keeps its length, because the header before it states that length. */
  pdu(hex: string): string {
    const renumbered = replacePduNumbers(hex, this.numbers);
    if (renumbered === null) return 'F'.repeat(hex.length);
    const pdu = readablePdu(hex);
    const masked = maskPdu(renumbered);
    const isPublic = pdu?.type !== 'status-report' && pdu?.text === ROUND_TRIP_TEXT;
    return (isPublic ? renumbered.slice(0, masked.length) : masked).padEnd(hex.length, 'F');
  }

  /** The text of an SMS, or a line that may be one. */
  text(text: string): string {
    if (fromUcs2Hex(text) === ROUND_TRIP_TEXT) return text;
    if (!isHex(text)) return 'x'.repeat(text.length);
    return text.length % 4 === 0 ? toUcs2Hex('x'.repeat(text.length / 4)) : '0'.repeat(text.length);
  }

  /** A long run of hex digits is a PDU that noise has joined to another line, so it is hidden. */
  private unquoted(text: string): string {
    return this.numbers(text.replace(/[\dA-F]{24,}/gi, (hex) => 'F'.repeat(hex.length)));
  }

  private quoted(value: string): string {
    if (HARMLESS_VALUE.test(value)) return value;
    if (/^(002B)?(003\d){5,}$/i.test(value)) return toUcs2Hex(this.numbers(fromUcs2Hex(value)));
    if (/^\+\d+$|^\d{9,15}$/.test(value)) return this.numbers(value);
    // A cell's number tells where the modem is.
    return isHex(value) ? '0'.repeat(value.length) : HIDDEN;
  }
}
