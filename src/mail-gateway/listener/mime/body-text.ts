import { decodeLabelled } from '../../../../libs/text';
import { Rejection } from '../rejection';
import { headerText } from './header-text';
import { textOfHtml } from './html-text';
import type { MimePart } from './parts';

interface BodyText {
  text: string;
  /** The character set that the text turned out to be in, or else the one that it names. */
  encoding?: string;
}

const META_CHARSET = /<(?:meta\b[^<>]{0,200}?charset|\?xml\b[^<>]{0,50}?encoding) ?= ?["']?([\w.:-]{1,40})/i;
/** Devices send a whole page without saying so. */
const HTML_PAGE = /^\s*<(!doctype html|html)[\s>]/i;
const LONGEST_STUB = 400;

/** All the text that a mail program would show. `context` is the raw subject, which helps to tell the code page. */
export function bodyText(part: MimePart, context?: Buffer): BodyText {
  if (part.content) return leafText(part, part.content, context);
  if (part.type === 'multipart/alternative') return bestAlternative(part.children, context);
  const texts = part.children.map((child) =>
    part.type === 'message/rfc822' ? enclosed(child) : bodyText(child, context),
  );
  return { text: texts.map(({ text }) => text).join('\n'), encoding: texts[0]?.encoding };
}

function leafText({ type, charset }: MimePart, content: Buffer, context?: Buffer): BodyText {
  const isHtml = type === 'text/html' || HTML_PAGE.test(content.toString('latin1', 0, 100));
  const labels = [charset, isHtml ? META_CHARSET.exec(content.toString('latin1'))?.[1] : undefined];
  const { text, encoding } = decodeLabelled(content, { labels, context });
  return {
    text: isHtml ? textOfHtml(text) : text,
    encoding: /\P{ASCII}/u.test(text) ? encoding : labels.find(Boolean),
  };
}

/** Written as mail programs write a forwarded mail, so that it is kept like one. */
function enclosed(mail: MimePart): BodyText {
  const { text, encoding } = bodyText(mail);
  const subject = headerText(mail.headers.get('subject')?.[0] ?? '', encoding);
  return { text: ['-- Forwarded message --', subject, text].join('\n'), encoding };
}

function bestAlternative(parts: MimePart[], context?: Buffer): BodyText {
  const [plainPart] = parts.filter(({ type }) => type === 'text/plain');
  const plain = plainPart ? bodyText(plainPart, context) : { text: '' };
  const hasPlain = plain.text.trim() !== '';
  for (const part of parts.filter((other) => other !== plainPart)) {
    try {
      const rich = bodyText(part, context);
      if (rich.text.trim() !== '') return hasPlain && !isPoorCopy(plain.text, rich.text) ? plain : rich;
    } catch (error) {
      if (!hasPlain || !(error instanceof Rejection)) throw error;
    }
  }
  return plain;
}

/** Programs make the plain part by deleting the tags, which glues cells together, or only say "please view as HTML". */
function isPoorCopy(plain: string, rich: string): boolean {
  if (plain.length < LONGEST_STUB && /(?<![./])\bhtml\b/i.test(plain) && !/\bhtml\b/i.test(rich)) return true;
  const wordsOf = (text: string): string[] => text.match(/[\p{L}\d]+/gu) ?? [];
  const [plainWords, richWords] = [new Set(wordsOf(plain)), wordsOf(rich)];
  const known = new Set(richWords);
  // A word that the HTML lacks, and that is made of some of its words in a row.
  return richWords.some((_, start) => {
    let glued = '';
    return richWords.slice(start, start + 12).some((word) => {
      glued += word;
      return glued.length < 200 && plainWords.has(glued) && !known.has(glued);
    });
  });
}
