import { ASSENT, BARE_NO, COURTESY, REFUSALS } from './answer-words';

const MOST_CODES = 20;
const CODE = /(?<!\d)\d{5}(?!\d)/g;
/** A word, a number, or a sign that carries meaning. A question mark does: "48213?" does not mean yes. */
const WORD = /\p{L}+|\d+|[?\p{So}]/gu;

type Intent = 'yes' | 'no' | 'unclear';

/** The codes in an answer, wherever they stand and whatever it says of them. */
export function codesIn(answer: string): string[] {
  return [...new Set(answer.normalize('NFKC').match(CODE))].slice(0, MOST_CODES);
}

/** An answer means yes only if it holds nothing but codes, words of agreement and quotations of these notices. */
export function intentOf(answer: string, notices: string[]): Intent {
  const quotable = notices.flatMap((notice) => [notice, ...notice.split('\n')]);
  const own = without(phraseOf(answer), quotable).replace(/ \d{5}(?= )/g, '');
  if (without(own, REFUSALS) !== own) return 'no';
  const besidesAssent = without(own, ASSENT);
  const hasAssent = besidesAssent !== own;
  const rest = without(besidesAssent, COURTESY);
  if (rest === ' ') return hasAssent || own === ' ' ? 'yes' : 'unclear';
  return !hasAssent && without(rest, BARE_NO) === ' ' ? 'no' : 'unclear';
}

/** Its words with one blank before and after each, so that a phrase is found only as whole words. */
function phraseOf(text: string): string {
  const bare = text
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[\p{M}'’`]/gu, '')
    .replaceAll('ł', 'l');
  return ['', ...(bare.match(WORD) ?? []), ''].join(' ');
}

/** Removes the longest phrases first. Otherwise "ok" would be cut out of a quotation, which would then not be found. */
function without(text: string, phrases: string[]): string {
  let rest = text;
  for (const phrase of phrases.map(phraseOf).sort((a, b) => b.length - a.length)) {
    while (phrase !== ' ' && rest.includes(phrase)) rest = rest.replaceAll(phrase, ' ');
  }
  return rest;
}
