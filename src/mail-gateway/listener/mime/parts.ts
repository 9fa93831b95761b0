import { buffer } from 'node:stream/consumers';
import { Splitter, type SplitterChunk } from '@zone-eu/mailsplit';
import FlowedDecoder from '@zone-eu/mailsplit/lib/flowed-decoder';
import { Rejection } from '../rejection';

type MimeNode = Extract<SplitterChunk, { type: 'node' }>;

/** A mail, or one of its parts. Its text is still bytes, since the character set that it names may be wrong. */
export interface MimePart {
  type: string;
  charset?: string;
  /** By their names in lower case. Each character of a value stands for one byte. */
  headers: Map<string, string[]>;
  /** Set only for text that a mail program would show. */
  content?: Buffer;
  children: MimePart[];
}

const LIMITS = { maxHeadSize: 100_000, maxChildNodes: 100 };
const HEADER_LINE = /^[!-9;-~]+[ \t]*:/;
const USUAL_HEADER = /^(from|to|b?cc|reply-to|subject|date|message-id|mime-version|content-[\w-]+|x-[\w-]+)[ \t]*:/i;

export async function splitMail(source: Buffer): Promise<MimePart> {
  const parts = new Map<MimeNode, MimePart>();
  const nodes = await nodesOf(source);
  for (const [node, chunks] of nodes) {
    const part: MimePart = {
      type: typeOf(node),
      charset: node.charset || undefined,
      headers: headersOf(node),
      children: [],
    };
    if (isShownText(node) || (nodes.size === 1 && mayBeText(node))) {
      const content = Buffer.concat([textAmongHeaders(node), await contentOf(node, Buffer.concat(chunks))]);
      if (part.type.startsWith('text/') || !content.includes(0)) part.content = content;
    }
    if (node.parentNode) parts.get(node.parentNode)?.children.push(part);
    parts.set(node, part);
  }
  const [root] = parts.values();
  if (!root) throw new Rejection('unreadable', 'The mail is empty.');
  return root;
}

export function countAttachments({ type, content, children }: MimePart): number {
  if (content) return 0;
  if (children.length === 0) return type.startsWith('multipart/') ? 0 : 1;
  return children.reduce((sum, child) => sum + countAttachments(child), 0);
}

async function nodesOf(source: Buffer): Promise<Map<MimeNode, Buffer[]>> {
  const nodes = new Map<MimeNode, Buffer[]>();
  const splitter = new Splitter({ ...LIMITS, defaultInlineEmbedded: true });
  try {
    for await (const chunk of splitter.end(source) as AsyncIterable<SplitterChunk>) {
      if (chunk.type === 'node') nodes.set(chunk, []);
      else if (chunk.type === 'body' || chunk.node.multipart) nodes.get(chunk.node)?.push(chunk.value);
    }
  } catch {
    throw new Rejection('unreadable', 'The mail is malformed, or has too many headers or parts.');
  }
  return nodes;
}

/** RFC 2045 §5.2: a type that makes no sense, such as "text" or "text/plain charset=…", stands for plain text. */
function typeOf({ contentType }: MimeNode): string {
  return /^[\w.+-]+\/[\w.+-]+/.exec(contentType || '')?.[0] ?? 'text/plain';
}

function isShownText(node: MimeNode): boolean {
  return ['text/plain', 'text/html'].includes(typeOf(node)) && isInline(node);
}

/** For a mail of one part. Its program may have announced parts and written none, or not known what to call a log. */
function mayBeText(node: MimeNode): boolean {
  return /^(text\/|multipart\/|application\/octet-stream$)/.test(typeOf(node)) && isInline(node) && !node.filename;
}

function isInline({ disposition }: MimeNode): boolean {
  return (disposition || 'inline') === 'inline';
}

/** Scripts forget the blank line below the headers. The text then begins at the first line that is no header. */
function textAmongHeaders(node: MimeNode): Buffer {
  const lines = node.headers ? node.headers.getList().map(({ line }) => line) : [];
  const start = lines.findIndex((line) => line !== '' && !HEADER_LINE.test(line));
  const text = start < 0 ? [] : lines.slice(start).filter((line) => !USUAL_HEADER.test(line));
  return Buffer.from(text.map((line) => `${line}\n`).join(''), 'latin1');
}

function headersOf(node: MimeNode): Map<string, string[]> {
  const headers = new Map<string, string[]>();
  for (const { key, line } of node.headers ? node.headers.getList() : []) {
    const values = headers.get(key) ?? [];
    const unfolded = line.slice(line.indexOf(':') + 1).replace(/[\r\n]+[ \t]*/g, ' ');
    // Not `trim`, which would take the byte A0 for a blank, and cut a letter such as "à" in half.
    values.push(unfolded.replace(/^[ \t]+/, ''));
    headers.set(key, values);
  }
  return headers;
}

async function contentOf(node: MimeNode, encoded: Buffer): Promise<Buffer> {
  try {
    const bytes = await buffer(node.getDecoder().end(encoded));
    return node.flowed ? await buffer(new FlowedDecoder({ delSp: node.delSp }).end(bytes)) : bytes;
  } catch {
    throw new Rejection('unreadable', 'The text is not in the transfer encoding that the mail names.');
  }
}
