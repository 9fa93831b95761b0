import type { Device } from './devices';
import { LONGEST_BODY } from './frame';

// Format, station, command and count come first.
const ROOM = LONGEST_BODY - 4;
const ADDRESS_SIZE = 3;

interface Item {
  device: Device;
}

/** A read has two limits: its addresses must fit into the request, and its values into the reply. */
export function readBatches<T extends Item>(items: T[]): T[][] {
  return split(items, ({ size }) => [ADDRESS_SIZE, size]);
}

export function writeBatches<T extends Item>(items: T[]): T[][] {
  return split(items, ({ size }) => [ADDRESS_SIZE + size, 0]);
}

/** The data of a read, or of a write if the items have values. */
export function encodeBatch(items: (Item & { value?: Buffer })[]): Buffer {
  return Buffer.from([
    items.length,
    ...items.flatMap(({ device, value = [] }) => [device.code, device.address, 0, ...value]),
  ]);
}

function split<T extends Item>(items: T[], cost: (device: Device) => [request: number, reply: number]): T[][] {
  const batches: T[][] = [];
  let [request, reply] = [Infinity, Infinity];
  for (const item of items) {
    const [asked, answered] = cost(item.device);
    if (request + asked > ROOM || reply + answered > ROOM) {
      batches.push([]);
      [request, reply] = [0, 0];
    }
    batches.at(-1)?.push(item);
    request += asked;
    reply += answered;
  }
  return batches;
}
