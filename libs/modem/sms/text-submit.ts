import {
  decodePdu,
  HAS_HEADER,
  minutesToValidity,
  PduError,
  PLAIN_DCS,
  type Submit,
  toUcs2Hex,
  WANTS_REPORT,
} from '../../gsm';
import { DAY, MINUTE } from '../../time';
import { ModemError } from '../errors';

export interface SendCommand {
  /** Sent first, in text mode. */
  parameters?: string;
  command: string;
  payload: string;
}

const SUBMIT_WITH_VALIDITY = 0x11;
const LONGEST_UCS2 = 70;
// What IRA and the GSM alphabet both have at the same place.
const PLAIN = /^[\n !-#%-?A-Za-z]*$/;

export function readSubmit(pdu: string): Submit {
  const submit = /^([\da-f]{2})+$/i.test(pdu) ? decodePdu(pdu) : undefined;
  if (submit?.type !== 'submit') throw new PduError('Only an SMS-SUBMIT in hex can be sent.');
  return submit;
}

/** Reads the one bit, which is quicker than decoding the message again. */
export function wantsReport(pdu: string): boolean {
  const octets = Buffer.from(pdu, 'hex');
  return (octets.readUInt8(1 + octets.readUInt8(0)) & WANTS_REPORT) !== 0;
}

/** The same message in the commands of text mode (TS 27.005 §3.5.1). */
export function textSubmission(pdu: string, ucs2: boolean): SendCommand {
  const submit = readSubmit(pdu);
  const { dcs, payload } = body(pdu, submit, ucs2);
  const first = SUBMIT_WITH_VALIDITY | (submit.statusReport ? WANTS_REPORT : 0) | (submit.concat ? HAS_HEADER : 0);
  return {
    parameters: `AT+CSMP=${first},${minutesToValidity(submit.validityMinutes ?? DAY / MINUTE)},0,${dcs}`,
    command: `AT+CMGS="${ucs2 ? toUcs2Hex(submit.to) : submit.to}"`,
    payload,
  };
}

function body(pdu: string, { alphabet, concat, text }: Submit, ucs2: boolean): { dcs: number; payload: string } {
  if (alphabet !== 'gsm7' || concat || text === null) return { dcs: PLAIN_DCS[alphabet], payload: userData(pdu) };
  if (ucs2) return { dcs: PLAIN_DCS.gsm7, payload: toUcs2Hex(text) };
  if (PLAIN.test(text)) return { dcs: PLAIN_DCS.gsm7, payload: text };
  if (text.length <= LONGEST_UCS2) return { dcs: PLAIN_DCS.ucs2, payload: toUcs2Hex(text) };
  throw new ModemError(
    'refused',
    'In text mode this modem cannot send all the characters of the message',
    'Use plain letters and digits, or a modem that has PDU mode.',
  );
}

// TS 23.040 §9.2.2.2.
function userData(pdu: string): string {
  const octets = Buffer.from(pdu, 'hex');
  const first = 1 + octets.readUInt8(0);
  const validity = [0, 7, 1, 7][(octets.readUInt8(first) >> 3) & 3] ?? 0;
  const afterAddress = first + 4 + Math.ceil(octets.readUInt8(first + 2) / 2);
  return pdu.slice(2 * (afterAddress + 2 + validity + 1));
}
