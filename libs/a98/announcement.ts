import { encodeFrame, type Ft12Frame, REQUEST } from './frame';
import { scanFrame } from './parser';
import { Operation } from './requests';

/** What an adapter on GPRS sends so that the dispatcher learns its IP address. */
export interface Announcement {
  /** The adapter's FT1.2 address. */
  address: number;
  type: number;
  serial: number;
}

export function parseAnnouncement(datagram: Buffer): Announcement | undefined {
  const found = scanFrame(datagram);
  if (typeof found === 'string' || 'corrupt' in found || found.frame.form !== 'variable') return undefined;
  const { control, data } = found.frame;
  if ((control & REQUEST) === 0 || data.length !== 6 || data[0] !== Operation.announce) return undefined;
  return { address: data.readUInt8(1), type: data.readUInt16LE(2), serial: data.readUInt16LE(4) };
}

/** `dispatcher` is the FT1.2 address that the adapter knows the computer by (parameter 0104). */
export function encodeAnnouncement({ address, type, serial }: Announcement, dispatcher: number): Buffer {
  const data = Buffer.of(Operation.announce, address, type & 0xff, type >> 8, serial & 0xff, serial >> 8);
  return encodeFrame({ form: 'variable', control: REQUEST | 1, address: dispatcher, data });
}

/** This frame is known from only one public driver. */
export function encodeAcknowledgement(address: number): Buffer {
  return encodeFrame({ form: 'fixed', control: REQUEST, address, data: Buffer.of(Operation.announce, 0, 0, 0) });
}

export function isAcknowledgement(frame: Ft12Frame): boolean {
  return frame.form === 'fixed' && frame.data[0] === Operation.announce;
}
