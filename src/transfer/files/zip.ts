import { crc32 } from 'node:zlib';
import { type UnzipFileInfo, type Unzipped, unzipSync } from 'fflate';
import { Refusal } from '../../platform/errors';
import { unreadable } from './table';
import { DAMAGED, runInWorker } from './worker';

const MOST_ENTRIES = 2000;
const MOST_UNPACKED = 100 * 2 ** 20;
const TOO_LARGE = `the workbook unpacks to more than ${MOST_UNPACKED / 2 ** 20} MB. Save its one sheet as a file of its own`;

const UNZIP = '({ zip, wanted }, { unzipSync }) => unzipSync(zip, { filter: ({ name }) => wanted.test(name) })';

export type Entries = Map<string, Buffer>;

/** Unpacks the wanted entries. An entry that is larger than the archive states is cut there, and so fails its checksum. */
export async function unzip(zip: Buffer, wanted: RegExp): Promise<Entries> {
  refuseLargeArchive(zip, wanted);
  const files = Object.entries((await runInWorker(UNZIP, { zip, wanted }, ['fflate'])) as Unzipped);
  if (!files.every(([, data]) => hasChecksumOf(zip, data))) throw unreadable(DAMAGED);
  return new Map(files.map(([name, data]) => [name, Buffer.from(data.buffer, data.byteOffset, data.length)]));
}

/** Reads only the list of entries. */
function refuseLargeArchive(zip: Buffer, wanted: RegExp): void {
  let [count, bytes] = [0, 0];
  const filter = ({ name, size, originalSize }: UnzipFileInfo): false => {
    if (++count > MOST_ENTRIES) throw unreadable(`the workbook has more than ${MOST_ENTRIES} parts`);
    if (wanted.test(name)) bytes += Math.max(size, originalSize);
    if (bytes > MOST_UNPACKED) throw unreadable(TOO_LARGE);
    return false;
  };
  try {
    unzipSync(zip, { filter });
  } catch (error) {
    throw error instanceof Refusal ? error : unreadable(DAMAGED);
  }
}

/**
 * Without this, a damaged byte could become a wrong digit in a phone number. The library neither checks an entry's
 * CRC-32 nor returns it, so this looks for the computed one in the archive.
 */
function hasChecksumOf(zip: Buffer, data: Uint8Array): boolean {
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(data));
  return zip.lastIndexOf(checksum) >= 0;
}
