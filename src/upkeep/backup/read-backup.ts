import { createHash } from 'node:crypto';
import { type FileHandle, open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { messageOf, propertyOf, Refusal, SetupError } from '../../platform/errors';
import { checksumLine, FORMAT, type BackupHeader, headerSchema, MAGIC, markerSchema, type BackupPart } from './format';

const LONGEST_LINE = 256 * 2 ** 20;
const NEWLINE = 0x0a;

/** Reads the whole file, and gives its header if all of it is sound. */
export async function verifyBackup(file: string, signal?: AbortSignal): Promise<BackupHeader> {
  let header: BackupHeader | undefined;
  for await (const part of readBackup(file)) {
    signal?.throwIfAborted();
    if ('header' in part) header = part.header;
  }
  if (!header) throw notABackup(file);
  return header;
}

/** The checksum comes last, so nothing may be committed before this has run to its end. */
export async function* readBackup(file: string): AsyncGenerator<BackupPart> {
  let handle: FileHandle | undefined;
  try {
    handle = await open(file);
    yield* partsOf(linesOf(await contentOf(handle), file), file);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const code = propertyOf(error, 'code') ?? '';
    if (code.startsWith('E')) throw new SetupError(`Cannot read ${file}: ${messageOf(error)}`);
    // A parser's own message would quote the data.
    throw damaged(file, code === 'Z_BUF_ERROR' ? 'it is cut short' : 'its content cannot be read');
  } finally {
    await handle?.close();
  }
}

/** A browser or an archiver may have unpacked it on its way. */
async function contentOf(handle: FileHandle): Promise<Readable> {
  const { buffer } = await handle.read(Buffer.alloc(2), 0, 2, 0);
  const stored = handle.createReadStream({ start: 0, autoClose: false });
  return buffer.readUInt16BE() === 0x1f8b
    ? pipeline(stored, createGunzip({ chunkSize: 2 ** 16 }), () => undefined)
    : stored;
}

async function* linesOf(content: AsyncIterable<Buffer>, file: string): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  let length = 0;
  let start = '';
  for await (let chunk of content) {
    start += chunk.toString('latin1', 0, MAGIC.length - start.length);
    if (!MAGIC.startsWith(start)) throw notABackup(file);
    for (let end = chunk.indexOf(NEWLINE); end >= 0; end = chunk.indexOf(NEWLINE)) {
      yield Buffer.concat([...pieces, chunk.subarray(0, end + 1)]);
      [pieces, length, chunk] = [[], 0, chunk.subarray(end + 1)];
    }
    pieces.push(chunk);
    length += chunk.length;
    if (length > LONGEST_LINE) throw damaged(file, 'it has a line of more than 256 MB');
  }
  if (start === '') throw notABackup(file);
  if (length > 0) yield Buffer.concat(pieces);
}

async function* partsOf(lines: AsyncIterable<Buffer>, file: string): AsyncGenerator<BackupPart> {
  const hash = createHash('sha256');
  let place: 'start' | 'body' | 'end' = 'start';
  for await (const bytes of lines) {
    const line = bytes.toString();
    if (place === 'end') throw damaged(file, 'it goes on after its end');
    if (line.startsWith('{"sha256"')) {
      if (line.trimEnd() !== checksumLine(hash.digest('hex'))) throw damaged(file, 'its checksum is wrong');
      place = 'end';
      continue;
    }
    if (!line.endsWith('\n')) break;
    hash.update(bytes);
    if (place === 'start') yield { header: headerOf(line, file) };
    else yield line.startsWith('[') ? { rows: line } : markerSchema.parse(JSON.parse(line));
    place = 'body';
  }
  if (place !== 'end') throw damaged(file, 'it is cut short');
}

function headerOf(line: string, file: string): BackupHeader {
  if (parseInt(line.slice(MAGIC.length)) > FORMAT)
    throw new SetupError(
      `${file} was made by a newer release of Sitewire. Restore it with that release, or a later one.`,
    );
  return headerSchema.parse(JSON.parse(line));
}

const notABackup = (file: string): SetupError => new SetupError(`${file} is not a backup that Sitewire made.`);

const damaged = (file: string, why: string): SetupError =>
  new SetupError(`${file} is damaged: ${why}. Nothing was changed. Use another copy, or an earlier backup.`);
