import { domainToASCII } from 'node:url';
import { z } from 'zod';
import { matchesPhonePattern, phonePatternProblem } from '../../libs/gsm';
import { emailAddress } from '../platform/schemas';

const LONGEST_LIST = 200;

const phonePattern = z
  .string()
  .trim()
  .max(64)
  .superRefine((pattern, context) => {
    // Numbers are compared in international form, so a national pattern in a block list would silently block nothing.
    const national = /^[ (-]*0/.test(pattern) ? 'Write it with its country code, as in +49170*.' : null;
    const message = phonePatternProblem(pattern) ?? national;
    if (message) context.addIssue({ code: 'custom', message });
  });

export const phonePatterns = z.array(phonePattern).max(LONGEST_LIST).describe('Numbers, or patterns such as +49170*.');

export const addressPatterns = z
  .array(emailAddress.regex(/^(\*|[^*]+)@/, 'must be an address, or *@ and a domain'))
  .max(LONGEST_LIST)
  .describe('Addresses, or *@example.org for a whole domain.');

export function listsNumber(patterns: string[], number: string): boolean {
  return patterns.some((pattern) => matchesPhonePattern(pattern, number));
}

export function listsAddress(patterns: string[], address: string): boolean {
  // The SMTP server hands on `xn--` domains in Unicode, but the lists hold them in ASCII.
  const lower = address
    .toLowerCase()
    .replace(/(?<=@)[^@]+$/, (domain) => (/\P{ASCII}/u.test(domain) ? domainToASCII(domain) : domain));
  // `%` and `!` ask a mail server to pass the mail on to another domain.
  const domain = /^[^@%!]+(@[^@]+)$/.exec(lower)?.[1];
  return patterns.includes(lower) || (domain !== undefined && patterns.includes(`*${domain}`));
}
