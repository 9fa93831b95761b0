export interface CommandReply {
  lines?: string[];
  /** The final result code, which ends the command line. Unset means OK, and null that none is sent. */
  result?: string | null;
}

// The wording of TS 27.007 §9.2 and TS 27.005 §3.2.5, for +CMEE=2.
const WORDS: Partial<Record<string, string>> = {
  'CME 3': 'operation not allowed',
  'CME 4': 'operation not supported',
  'CME 10': 'SIM not inserted',
  'CME 11': 'SIM PIN required',
  'CME 12': 'SIM PUK required',
  'CME 13': 'SIM failure',
  'CME 14': 'SIM busy',
  'CME 16': 'incorrect password',
  'CME 30': 'no network service',
  'CMS 10': 'call barred',
  'CMS 302': 'operation not allowed',
  'CMS 303': 'operation not supported',
  'CMS 304': 'invalid PDU mode parameter',
  'CMS 305': 'invalid text mode parameter',
  'CMS 310': 'SIM not inserted',
  'CMS 311': 'SIM PIN required',
  'CMS 313': 'SIM failure',
  'CMS 314': 'SIM busy',
  'CMS 316': 'SIM PUK required',
  'CMS 320': 'memory failure',
  'CMS 321': 'invalid memory index',
  'CMS 322': 'memory full',
  'CMS 330': 'SMSC address unknown',
  'CMS 331': 'no network service',
  'CMS 500': 'unknown error',
};

/** Ends a command line with an error. Without a code it is a plain ERROR. */
export class AtError extends Error {
  constructor(
    readonly family?: 'CME' | 'CMS',
    readonly code = 0,
  ) {
    super(family ? `${family} ${code}` : 'ERROR');
  }

  /** +CMEE=0 hides CME codes only: TS 27.005 has no such switch for CMS. */
  result(errorMode: number): string {
    if (!this.family || (this.family === 'CME' && errorMode === 0)) return 'ERROR';
    return `+${this.family} ERROR: ${(errorMode === 2 ? WORDS[this.message] : undefined) ?? this.code}`;
  }
}

// V.250 table 1.
const NUMERIC_RESULTS = ['OK', 'CONNECT', 'RING', 'NO CARRIER', 'ERROR', '', 'NO DIALTONE', 'BUSY', 'NO ANSWER'];

/** V.250 §6.2.6. */
export function frameResult(result: string, verbose: boolean): string {
  if (verbose) return `\r\n${result}\r\n`;
  const code = NUMERIC_RESULTS.indexOf(result.replace(/^CONNECT .*/, 'CONNECT'));
  return code < 0 ? `${result}\r\n` : `${code}\r`;
}

export function frameLines(lines: string[], verbose: boolean): string {
  return lines.length === 0 ? '' : `${verbose ? '\r\n' : ''}${lines.join('\r\n')}\r\n`;
}

/** TS 24.008 §10.5.4.7: international, or unknown. */
export function quotedAddress(number: string): string {
  return `"${number}",${number.startsWith('+') ? 145 : 129}`;
}
