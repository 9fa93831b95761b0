/** Four digits and a dot, as an SMR password is written. The year of a date is none. */
const CANDIDATE = /(?<![\d.,])\d{4}(?=\s{0,10}\.(\s{0,10}\d)?)/g;

export function mayHoldPassword(text: string): boolean {
  return text.search(CANDIDATE) >= 0;
}

/** From a site: its own password, but not where the digits are those of a value such as 8153.2. */
export function maskOwnPassword(text: string, password: string | undefined): string {
  return text.replace(CANDIDATE, (digits, decimals?: string) => (digits === password && !decimals ? '****' : digits));
}

/** From anybody else: the password of any site, and whatever leads a command, since it may be a mistyped one. */
export function maskAnyPassword(text: string, passwords: ReadonlySet<string>): string {
  const start = text.length - text.trimStart().length;
  return text.replace(CANDIDATE, (digits, decimals: string | undefined, position: number) =>
    passwords.has(digits) || (position === start && !decimals) ? '****' : digits,
  );
}
