import { readAddress, readSmsc } from './address';
import { PduError } from './pdu-error';
import { PduReader } from './reader';
import { decodeTimestamp, type Timestamp, TIMESTAMP_OCTETS } from './timestamp';
import { readUserData, type UserData } from './user-data';
import { readValidity, type Validity } from './validity';

// TP-MTI and TP-SRR in the first octet (TS 23.040 §9.2.3.1, §9.2.3.5).
export const MESSAGE_TYPE = { deliver: 0, submit: 1, statusReport: 2 };
export const WANTS_REPORT = 0x20;

export interface Deliver extends UserData {
  type: 'deliver';
  smsc: string | null;
  /** As the network gave it: with a plus, without one, or a name. */
  from: string;
  protocolId: number;
  /** The service centre's time stamp; null when it is not a valid time. */
  sentAt: Date | null;
  zoneMinutes: number | null;
}

export interface Submit extends UserData, Validity {
  type: 'submit';
  smsc: string | null;
  to: string;
  reference: number;
  protocolId: number;
  statusReport: boolean;
}

export interface StatusReport {
  type: 'status-report';
  smsc: string | null;
  /** The recipient of the message that it reports on, perhaps in another form. */
  to: string;
  reference: number;
  /** TP-ST; see `describeDeliveryStatus`. */
  status: number;
  sentAt: Date | null;
  dischargedAt: Date | null;
}

export type Pdu = Deliver | Submit | StatusReport;

function readTime(reader: PduReader, field: string): Timestamp | null {
  return decodeTimestamp(reader.octets(TIMESTAMP_OCTETS, field));
}

function readDeliver(reader: PduReader, smsc: string | null, firstOctet: number): Deliver {
  const from = readAddress(reader, 'sender');
  reader.sender = from;
  const protocolId = reader.octet('protocol identifier');
  const dcs = reader.octet('coding scheme');
  const stamp = readTime(reader, 'time stamp');
  const time = { sentAt: stamp?.at ?? null, zoneMinutes: stamp?.zoneMinutes ?? null };
  return { type: 'deliver', smsc, from, protocolId, ...time, ...readUserData(reader, firstOctet, dcs) };
}

function readSubmit(reader: PduReader, smsc: string | null, firstOctet: number): Submit {
  const reference = reader.octet('message reference');
  const to = readAddress(reader, 'recipient');
  const protocolId = reader.octet('protocol identifier');
  const dcs = reader.octet('coding scheme');
  const validity = readValidity(reader, firstOctet);
  const statusReport = (firstOctet & WANTS_REPORT) !== 0;
  const userData = readUserData(reader, firstOctet, dcs);
  return { type: 'submit', smsc, to, reference, protocolId, statusReport, ...validity, ...userData };
}

/** The optional fields after TP-ST are left unread: they cannot be told from a SIM's padding. */
function readStatusReport(reader: PduReader, smsc: string | null): StatusReport {
  const reference = reader.octet('message reference');
  const to = readAddress(reader, 'recipient');
  const sentAt = readTime(reader, 'time stamp')?.at ?? null;
  const dischargedAt = readTime(reader, 'discharge time')?.at ?? null;
  return { type: 'status-report', smsc, to, reference, sentAt, dischargedAt, status: reader.octet('status') };
}

function readFields(reader: PduReader): Pdu {
  const smsc = readSmsc(reader);
  const firstOctet = reader.octet('first octet');
  const type = firstOctet & 0x03;
  if (type === MESSAGE_TYPE.submit) return readSubmit(reader, smsc, firstOctet);
  if (type === MESSAGE_TYPE.statusReport) return readStatusReport(reader, smsc);
  // §9.2.3.1 says to read the reserved type as SMS-DELIVER.
  return readDeliver(reader, smsc, firstOctet);
}

export function readPdu(reader: PduReader): Pdu {
  const pdu = readFields(reader);
  reader.finish();
  return pdu;
}

/** Reads a PDU as a modem prints it, service centre field first. Throws only `PduError`. */
export function decodePdu(hex: string): Pdu {
  return readPdu(new PduReader(hex));
}

/** The length that `+CMGS` and `+CMGL` state: octets without the service centre field. */
export function tpduLength(hex: string): number {
  const reader = new PduReader(hex);
  readSmsc(reader);
  reader.finish();
  if (reader.remaining === 0) throw new PduError('The PDU holds only a service centre address.');
  return reader.remaining;
}
