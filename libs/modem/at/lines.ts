/** What a line from a modem is, judged by its text alone. */

const ERROR = /^(ERROR|\+CM[ES] ERROR:.*|COMMAND NOT SUPPORT|TOO MANY PARAMETERS)$/;
const CALL_ENDED = /^(NO CARRIER|BUSY|NO ANSWER|NO DIAL ?TONE|DELAYED.*|BLACKLISTED)$/;
const ANNOUNCEMENT = /^(RING|(\+(CMTI|CDSI|CRING|CLIP|CUSD):|NMBR ?=).*)$/;
const VENDOR_LINE =
  /^([\^*#%$].*|Call Ready|SMS Ready|RDY|(SMS|PB) DONE|DST: \d|(UNDER|OVER)-VOLTAGE [A-Z ]+|NORMAL POWER DOWN)$/i;

export const isError = (line: string): boolean => ERROR.test(line);
export const isConnect = (line: string): boolean => /^CONNECT\b/.test(line);
export const isCallEnd = (line: string): boolean => CALL_ENDED.test(line);
export const isHex = (line: string): boolean => /^[\da-f]+$/i.test(line);

/** Long enough for the shortest PDU, so that a stray digit or a word such as ADD is not taken for one. */
export const isPduLike = (line: string): boolean => line.length >= 14 && isHex(line);

/** Lines that are never part of a reply. */
export const isAnnouncement = (line: string): boolean => ANNOUNCEMENT.test(line);

/** What some modems print when they have started. */
export const isBootMessage = (line: string): boolean => line === 'RDY' || line === '^SYSSTART';

/** Status lines that only one maker's modems print, such as `^RSSI:17`. */
export const isVendorLine = (line: string): boolean => VENDOR_LINE.test(line);

/** `+CSQ` for `+CSQ: 20,99`. Huawei's and Siemens' own commands begin with `^`. */
export function prefixOf(line: string): string | undefined {
  return /^([+^][A-Z\d]+):/.exec(line)?.[1];
}

/** The extended commands on a command line, which are also the prefixes of its replies. */
export function commandNames(command: string): string[] {
  return command.toUpperCase().match(/[+^][A-Z][A-Z\d]*/g) ?? [];
}

/** The comma-separated values after a line's prefix, without their quotes. A bracketed range is one value. */
export function fieldsOf(line: string): string[] {
  const fields: string[] = [];
  let field = '';
  let quoted = false;
  let bracketed = false;
  for (const char of line.slice(prefixOf(line) ? line.indexOf(':') + 1 : 0)) {
    if (char === '"') quoted = !quoted;
    else if (!quoted && (char === '(' || char === ')')) bracketed = char === '(';
    else if (char === ',' && !quoted && !bracketed) {
      fields.push(field.trim());
      field = '';
    } else field += char;
  }
  return [...fields, field.trim()];
}

export function integerOf(field: string | undefined): number | undefined {
  return field !== undefined && /^\d{1,9}$/.test(field) ? Number(field) : undefined;
}
