// These functions do not parse with `URL`, because the address in an error message is often a mistyped one.

const MASK = '****';
const SCHEME = /^\W*[a-z][a-z\d+.-]*:\/\//i;
const SECRET_NAME = String.raw`(?:pass(?:word|wd|phrase)?|pwd|secret|token|api_?key|\bpin|\bpuk)`;
/** In a query, in the `name=value` form of a connection string, or as an option. */
const NAMED_SECRET = new RegExp(`(${SECRET_NAME}=)\\S+`, 'gi');
const FIRST_NAMED_SECRET = new RegExp(`${SECRET_NAME}=(.+)`, 'is');

/** Hides what has the form of a password in any text: `://user:password@` and `password=…`. */
export function maskPasswords(text: string): string {
  return text.replace(/\S+/g, maskLogin).replace(NAMED_SECRET, `$1${MASK}`);
}

function maskLogin(word: string): string {
  const scheme = word.indexOf('://');
  const colon = word.indexOf(':', scheme + 3);
  const at = word.lastIndexOf('@');
  if (scheme < 0 || colon < 0 || at < colon) return word;
  // Sitewire's own advice shows the form with this word.
  return word.slice(colon + 1, at) === 'password' ? word : word.slice(0, colon + 1) + MASK + word.slice(at);
}

/**
 * Also hides the passwords of addresses that are known, in whatever form. A library that misreads an address
 * quotes only a piece of the password, as a host or a path, so each piece is hidden where it stands alone.
 */
export function maskPasswordsOf(addresses: string[], text: string): string {
  const pieces = addresses
    .flatMap(passwordsIn)
    .flatMap((password) => [password, ...(password.match(/[\p{L}\p{N}]+/gu) ?? [])])
    .sort((one, other) => other.length - one.length)
    .map((piece) => piece.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  if (pieces.length === 0) return maskPasswords(text);
  const standingAlone = new RegExp(`(?<![\\p{L}\\p{N}])(?:${pieces.join('|')})(?![\\p{L}\\p{N}])`, 'giu');
  return maskPasswords(text.replace(standingAlone, MASK));
}

function passwordsIn(address: string): string[] {
  const afterScheme = address.replace(/^--[\w-]+=/, '').replace(SCHEME, '');
  const colon = afterScheme.indexOf(':');
  const at = afterScheme.lastIndexOf('@');
  const ofLogin = colon >= 0 && colon < at ? afterScheme.slice(colon + 1, at) : '';
  return [ofLogin, FIRST_NAMED_SECRET.exec(address)?.[1] ?? ''].filter(Boolean);
}

/** Whether a text that should be a path or a name is rather an address with a login, or has `password=…` in it. */
export function holdsPassword(text: string): boolean {
  const slashes = text.startsWith('//') ? 0 : text.indexOf(':/');
  return (slashes >= 0 && text.includes('@', slashes)) || FIRST_NAMED_SECRET.test(text);
}

/** The values of these parameters of a query can have an @ of their own. */
const MAY_HOLD_AT = /user|pass|secret|token|name|id$|mail|from|sender|proxy|host|cert|key|options|url|to$|cc$|\./i;

/** A bare / ? or # ends the password early, and the rest of it is then taken for a host, a path or a query. */
export function hasBrokenPassword(url: string): boolean {
  const [, authority = '', path = '', query = '', fragment = ''] =
    /^([^/?#]*)([^?#]*)([^#]*)(.*)$/s.exec(url.replace(SCHEME, '')) ?? [];
  if (!(authority + path).includes(':')) return false;
  const strays = query.split('&').filter((pair) => !MAY_HOLD_AT.test(/^([^=@]*)=/.exec(pair)?.[1] ?? ''));
  return [path, fragment, ...strays].some((part) => part.includes('@'));
}
