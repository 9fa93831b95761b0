import { type Deliver, readablePdu, type StatusReport, type Submit, tpduLength } from '../../gsm';
import { toTerminal } from './character-sets';
import type { BaseModem } from './base-modem';
import { STATUS_NAMES, type StoredMessage } from './storage';

const REPORT_FIRST_OCTET = 6;
const addressType = (number: string): number => (number.startsWith('+') ? 145 : /^[\d*#]*$/.test(number) ? 129 : 208);

/** `"yy/MM/dd,hh:mm:ss±zz"`, the zone in quarter hours (TS 27.005 §3.1). */
function timeStamp(at: Date | null, zoneMinutes = 0): string {
  const local = new Date((at?.getTime() ?? 0) + zoneMinutes * 60_000).toISOString();
  const zone = `${zoneMinutes < 0 ? '-' : '+'}${String(Math.abs(zoneMinutes) / 15).padStart(2, '0')}`;
  return at ? `"${local.slice(2, 10).replaceAll('-', '/')},${local.slice(11, 19)}${zone}"` : '"00/00/00,00:00:00+00"';
}

function reportFields({ reference, to, sentAt, dischargedAt, status }: StatusReport): string {
  const times = `${timeStamp(sentAt)},${timeStamp(dischargedAt)}`;
  return `${REPORT_FIRST_OCTET},${reference},"${to}",${addressType(to)},${times},${status}`;
}

/** §3.1, `<data>`: anything but plain GSM text is shown in hex, with its header. */
function body(message: Deliver | Submit, hex: string, characterSet: string): { data: string; length: number } {
  const { alphabet, header, payload, text } = message;
  const plain = alphabet === 'gsm7' && header.length === 0;
  if (plain) return { data: toTerminal(text ?? '', characterSet), length: payload.length };
  const septets = Math.ceil((header.length * 8) / 7) + payload.length;
  const length = alphabet === 'gsm7' ? Math.ceil((septets * 7) / 8) : header.length + payload.length;
  return { data: hex.slice(hex.length - 2 * length), length };
}

function textMode(modem: BaseModem, hex: string, brief: boolean): string[] {
  const message = readablePdu(hex);
  if (!message) return ['"",,', hex];
  if (message.type === 'status-report') return [reportFields(message)];

  const { characterSet } = modem.settings;
  const quoted = (text: string): string => `"${toTerminal(text, characterSet)}"`;
  const party = message.type === 'deliver' ? message.from : message.to;
  const time = message.type === 'deliver' ? timeStamp(message.sentAt, message.zoneMinutes ?? 0) : '';
  const { data, length } = body(message, hex, characterSet);
  const fields: (string | number)[] = [quoted(party), '', ...(time || brief ? [time] : [])];
  if (modem.value('+CSDH') === 0) return [fields.join(','), data];

  const firstOctet = parseInt(hex.slice(-2 * tpduLength(hex)).slice(0, 2), 16);
  const coding = [firstOctet, message.protocolId, message.dcs, ...(message.type === 'submit' ? [''] : [])];
  const centre = [quoted(message.smsc ?? ''), addressType(message.smsc ?? '')];
  return [[...fields, addressType(party), ...(brief ? [] : [...coding, ...centre]), length].join(','), data];
}

/** Without `tpduLength`, since a store can hold what is no PDU at all. */
export function statedLength(hex: string): number {
  return Math.max(0, Math.floor(hex.length / 2) - 1 - (parseInt(hex.slice(0, 2), 16) || 0));
}

export function presentStored(modem: BaseModem, command: '+CMGL' | '+CMGR', message: StoredMessage): string[] {
  const start = command === '+CMGL' ? `+CMGL: ${message.index},` : '+CMGR: ';
  if (modem.value('+CMGF') === 0) return [`${start}${message.status},,${statedLength(message.pdu)}`, message.pdu];
  const [fields = '', ...data] = textMode(modem, message.pdu, command === '+CMGL');
  return [`${start}"${STATUS_NAMES[message.status] ?? ''}",${fields}`, ...data];
}

export function presentUnsolicited(modem: BaseModem, code: '+CMT' | '+CDS', pdu: string): string {
  const pduMode = [`${code === '+CMT' ? ',' : ''}${statedLength(pdu)}`, pdu];
  return `${code}: ${(modem.value('+CMGF') === 0 ? pduMode : textMode(modem, pdu, false)).join('\r\n')}`;
}
