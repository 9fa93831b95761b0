import { storable } from '../platform/text';

const MASK = '****';
const LONGEST_QUOTE = 500;
/** Shorter ones would be found inside ordinary words. */
const SHORTEST_SECRET = 4;
/** A server may repeat only the start of what it was sent, so a secret is recognised by its start. */
const KNOWN_BY = 12;

/**
 * Another server's words as one short line that may be stored and shown. A server may repeat what it was sent, so each
 * word that holds a secret is masked, whether the secret is plain, URL-encoded or in the base64 of an SMTP login.
 */
export function quoteSafely(text: string, secrets: (string | null | undefined)[]): string {
  const known = secrets.filter((secret): secret is string => (secret?.length ?? 0) >= SHORTEST_SECRET);
  const starts = known
    .flatMap((secret) => [secret, new URLSearchParams({ '': secret }).toString().slice(1)])
    .map((form) => form.slice(0, KNOWN_BY));
  const holdsSecret = (part: string): boolean => starts.some((start) => part.includes(start));
  const encodesSecret = (word: string): boolean =>
    word.split(/[^A-Za-z\d+/]/).some((part) => holdsSecret(Buffer.from(part, 'base64').toString()));
  const masked = known
    .reduce((rest, secret) => rest.replaceAll(secret, MASK), text)
    .slice(0, 20 * LONGEST_QUOTE)
    .split(/[\s\p{Cc}]+/u)
    .map((word) => (holdsSecret(word) || encodesSecret(word) ? MASK : word));
  return storable(masked.join(' ').trim().slice(0, LONGEST_QUOTE));
}
