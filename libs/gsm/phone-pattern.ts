const MAX_LENGTH = 28;

const bare = (text: string): string => text.replace(/[ ()-]/g, '');

/** Why this is not a valid pattern for phone numbers, such as `+49170*`, or null if it is valid. */
export function phonePatternProblem(pattern: string): string | null {
  if (/[^-+()* 0-9]/.test(pattern)) return 'A phone pattern holds only digits, blanks and + - ( ) *.';
  if (pattern.replaceAll(' ', '').length > MAX_LENGTH) return `A phone pattern has at most ${MAX_LENGTH} characters.`;
  const essence = bare(pattern);
  if (essence.lastIndexOf('+') > 0) return 'A + can only come first.';
  if (essence.slice(0, -1).includes('*')) return 'A * can only stand alone or last.';
  return /[\d*]/.test(essence) ? null : 'A phone pattern needs a digit or a *.';
}

/**
 * Compares as devices do, digit for digit, so `0170*` does not match `+49170…`. A final `*` stands for one
 * or more digits. A withheld number, a name and a pattern that is not valid match nothing.
 */
export function matchesPhonePattern(pattern: string, number: string | null): boolean {
  const caller = bare(number ?? '');
  if (phonePatternProblem(pattern) !== null || !/^\+?\d+$/.test(caller)) return false;
  const essence = bare(pattern);
  if (!essence.endsWith('*')) return caller === essence;
  const prefix = essence.slice(0, -1);
  return caller.startsWith(prefix) && caller.length > prefix.length;
}
