import { CST, Document, isNode, isScalar, Lexer, LineCounter, parseDocument, visit } from 'yaml';
import { type FieldError, Invalid, messageOf } from '../../platform/errors';
import { parseInput } from '../../platform/http';
import { type ProfileDocument, profileDocumentSchema } from '../profile.schema';
import { type CodePage, textOfFile } from './file-text';

const LARGEST_FILE_KB = 512;
const MOST_ALIASES = 200;
const DEEPEST_NESTING = 50;
/** What the API adds to a profile, so that a saved reply can be imported too. */
const ADDED_BY_US = ['id', 'fields', 'revision', 'updatedAt'];

const refusal = (message: string): Invalid => Invalid.field('content', message);
const tooDeep = (): Invalid => refusal(`is nested more than ${DEEPEST_NESTING} deep`);

/** Reads YAML, and JSON as the part of YAML that it is. Every error names its line. */
export function readProfileFile(bytes: Buffer, codePage?: CodePage): ProfileDocument {
  if (bytes.length > LARGEST_FILE_KB * 1024) throw refusal(`is larger than ${LARGEST_FILE_KB} kB`);
  // Old Macs end lines with CR, and DOS tools end a file with Ctrl-Z.
  const text = textOfFile(bytes, codePage).replace(/\r\n?/g, '\n').replace('\x1a', '');
  refuseDeepNesting(text);
  const lines = new LineCounter();
  const lineAt = (offset = 0): string => `line ${lines.linePos(offset).line}`;
  // The library's own check for repeated keys is quadratic.
  const options = {
    lineCounter: lines,
    merge: true,
    uniqueKeys: false,
    // Keys stay texts. Otherwise the state `01` would become `1`, which the display does not show.
    stringKeys: true,
    prettyErrors: false,
    logLevel: 'error',
  } as const;
  const document = parseDocument(text, options);
  const [error] = document.errors;
  if (error?.code === 'RESOURCE_EXHAUSTION') throw tooDeep();
  if (error) {
    const line = text.split('\n')[lines.linePos(error.pos[0]).line - 1] ?? '';
    const cause =
      error.code === 'MULTIPLE_DOCS' ? 'a file holds only one profile' : (commonMistakeIn(line) ?? error.message);
    throw refusal(`${lineAt(error.pos[0])}: ${cause}`);
  }
  checkKeysAndAliases(document, lineAt);
  const content = contentOf(document);
  try {
    return parseInput(profileDocumentSchema, content);
  } catch (problem) {
    if (!(problem instanceof Invalid)) throw problem;
    const locate = ({ field, message }: FieldError): FieldError => ({
      field,
      message: `${message} (${lineAt(offsetOf(document, field.split('.')))})`,
    });
    throw new Invalid(problem.fields.map(locate));
  }
}

export function writeProfileFile(profile: ProfileDocument, format: 'yaml' | 'json'): string {
  if (format === 'json') return `${JSON.stringify(profile, null, 2)}\n`;
  // Quoted where YAML 1.1 tools would make a boolean of ON.
  const document = new Document(profile, { aliasDuplicateObjects: false, compat: 'yaml-1.1' });
  visit(document, {
    Pair(_, { key, value }) {
      const name = isScalar(key) && key.value;
      if (!isNode(value) || !('items' in value)) return;
      if (name !== 'example') value.flow = value.items.every(isScalar);
      // One row below the other, so that the columns can be counted.
      else for (const row of value.items) if (isScalar(row)) row.type = 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Common mistakes, for which the parser's own message does not name the cause. */
function commonMistakeIn(line: string): string | undefined {
  if (line.startsWith('```')) return 'remove the ``` lines around the profile';
  if (/^\s*\/[/*]/.test(line)) return 'a comment starts with #';
  return line.includes('\u00a0') ? 'replace the no-break space with a blank' : undefined;
}

function refuseDeepNesting(text: string): void {
  let [brackets, indicators] = [0, 0];
  for (const token of new Lexer().lex(text)) {
    const type = CST.tokenType(token);
    if (type === 'flow-map-start' || type === 'flow-seq-start') brackets++;
    else if (type === 'flow-map-end' || type === 'flow-seq-end') brackets = Math.max(0, brackets - 1);
    else if (type === 'newline') indicators = 0;
    else if (brackets === 0 && ['-', '?', ':'].includes(token)) indicators++;
    if (brackets + indicators > DEEPEST_NESTING) throw tooDeep();
  }
}

function checkKeysAndAliases(document: Document, lineAt: (offset?: number) => string): void {
  let aliases = 0;
  visit(document, {
    Alias(_, alias) {
      if (++aliases > MOST_ALIASES) throw refusal(`${lineAt(alias.range?.[0])}: more than ${MOST_ALIASES} aliases`);
    },
    Map(_, { items }) {
      const seen = new Set<string>();
      for (const key of items.map((pair) => pair.key).filter(isScalar)) {
        const name = String(key.value);
        if (seen.has(name)) throw refusal(`${lineAt(key.range?.[0])}: "${name}" is given twice`);
        seen.add(name);
      }
    },
  });
}

function contentOf(document: Document): object {
  let content: unknown;
  try {
    content = document.toJS({ maxAliasCount: MOST_ALIASES });
  } catch (error) {
    throw refusal(`has an alias that cannot be followed: ${messageOf(error)}`);
  }
  if (typeof content !== 'object' || content === null || Array.isArray(content)) {
    throw refusal('must be one profile in YAML or JSON, with at least a name and a kind');
  }
  const added = 'updatedAt' in content ? ADDED_BY_US : [];
  // A key without a value is treated as if it were missing.
  return Object.fromEntries(Object.entries(content).filter(([key, value]) => value !== null && !added.includes(key)));
}

/** Where a field is written or, if it is missing, the nearest thing around it. */
function offsetOf(document: Document, path: string[]): number | undefined {
  const node = document.getIn(path, true);
  if (isNode(node)) return node.range?.[0];
  return path.length > 0 ? offsetOf(document, path.slice(0, -1)) : undefined;
}
