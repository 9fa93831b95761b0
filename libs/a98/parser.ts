import { byteSum, type Scan } from '../exchange';
import { DONE, END, FAILED, FIXED_START, type Ft12Frame, type Packet, VARIABLE_START } from './frame';

export function scanFrame(bytes: Buffer): Scan<Ft12Frame> {
  const [start, second, third, fourth] = bytes;
  if (start === DONE || start === FAILED) {
    // These have no checksum, so one that is followed by anything but the start of a frame counts as noise.
    const alone = second === undefined || second === FIXED_START || second === VARIABLE_START;
    return alone ? { length: 1, frame: { form: start === DONE ? 'done' : 'failed' } } : 'noise';
  }
  if (start === FIXED_START) return scanBody(bytes, 'fixed', 1, 6);
  if (start !== VARIABLE_START) return 'noise';
  if (second === undefined || third === undefined) return 'incomplete';
  if (second !== third || second < 2) return 'noise';
  if (fourth === undefined) return 'incomplete';
  return fourth === VARIABLE_START ? scanBody(bytes, 'variable', 4, second) : 'noise';
}

function scanBody(bytes: Buffer, form: Packet['form'], from: number, size: number): Scan<Ft12Frame> {
  const length = from + size + 2;
  if (bytes.length < length) return 'incomplete';
  if (bytes[length - 1] !== END) return 'noise';
  const body = bytes.subarray(from, from + size);
  if (bytes[length - 2] !== (byteSum(body) & 0xff)) return { corrupt: length };
  return { length, frame: { form, control: body.readUInt8(0), address: body.readUInt8(1), data: body.subarray(2) } };
}
