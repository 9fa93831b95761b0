import {
  type DeliverEnvelope,
  encodeDeliver,
  encodeDeliverPart,
  nationalDigitsOf,
  type Part,
  splitText,
  tpduLength,
} from '../../gsm';
import { DAY } from '../../time';

export interface OddMessage {
  from: string;
  text: string;
  sentAt: Date;
}

const CENTRES = ['+447700900999', '+447700900997'];
const REFERENCE = 77;

function whole(message: OddMessage, oddity: Partial<DeliverEnvelope> = {}): string[] {
  return encodeDeliver({ ...message, smsc: CENTRES[0], concatReference: REFERENCE, ...oddity });
}

/** Any text in at least `count` parts, however short it is. */
function inParts({ text }: OddMessage, count: number, reference = REFERENCE): Part[] {
  const natural = splitText(text, { concatReference: reference });
  const [first] = natural;
  if (!first || natural.length > 1) return natural;
  const unit = first.alphabet === 'ucs2' ? 2 : 1;
  const size = Math.ceil(first.payload.length / unit / count) * unit;
  return Array.from({ length: count }, (_, index) => ({
    ...first,
    payload: first.payload.subarray(index * size, (index + 1) * size),
    concat: { reference, total: count, sequence: index + 1 },
  }));
}

function deliver(message: OddMessage, parts: Part[], centres = 1): string[] {
  return parts.map((part, index) => encodeDeliverPart({ ...message, smsc: CENTRES[index % centres] }, part));
}

function withAddressType(pdu: string, type: string): string {
  const place = pdu.length - 2 * tpduLength(pdu) + 4;
  return pdu.slice(0, place) + type + pdu.slice(place + 2);
}

/** Cuts between the halves of the first character outside the basic plane. Without one, it adds a drop of water. */
function splitSurrogate(message: OddMessage): string[] {
  const text = /[\u{10000}-\u{10ffff}]/u.test(message.text) ? message.text : `${message.text}💧`;
  const bytes = Buffer.from(text, 'utf16le').swap16();
  const cut = 2 * (text.search(/[\ud800-\udbff]/) + 1);
  const parts = [bytes.subarray(0, cut), bytes.subarray(cut)].map((payload, index): Part => {
    return { alphabet: 'ucs2', payload, concat: { reference: REFERENCE, total: 2, sequence: index + 1 } };
  });
  return deliver(message, parts);
}

/** Each returns PDUs for `network.inject`. docs/simulator.md lists them with the other faults. */
export const oddPdus = {
  /** Cut off inside its time stamp. */
  undecodable: (message) => whole({ ...message, text: '' }).map((pdu) => pdu.slice(0, -8)),
  outOfOrder: (message) => deliver(message, inParts(message, 3)).reverse(),
  differentCentres: (message) => deliver(message, inParts(message, 2), CENTRES.length),
  referenceZero: (message) => deliver(message, inParts(message, 2, 0)),
  oneOfOne: (message) => deliver(message, inParts(message, 1)),
  missingPart: (message) => deliver(message, inParts(message, 2)).slice(0, -1),
  // These two take a name as `from`.
  alphanumericD0: (message) => whole(message),
  alphanumericD1: (message) => whole(message).map((pdu) => withAddressType(pdu, 'D1')),
  nationalSender: (message) => whole(message, { from: nationalDigitsOf(message.from) ?? message.from }),
  senderWithoutPlus: (message) => whole(message, { from: message.from.replace('+', '') }),
  timeNotBcd: (message) => whole(message, { sentAt: null }),
  negativeZone: (message) => whole(message, { zoneMinutes: -210 }),
  yearsOff: (message) => whole(message, { sentAt: new Date(message.sentAt.getTime() - 12 * 365 * DAY) }),
  splitSurrogate,
  /** Blanks bring the text to a length that leaves seven zero bits, which read as `@`. */
  sevenSeptets: (message) => whole({ ...message, text: message.text.padEnd(message.text.length | 7) }),
  dcsC8: (message) => whole(message, { dcs: 0xc8 }),
  dcsF1: (message) => whole(message, { dcs: 0xf1 }),
} satisfies Record<string, (message: OddMessage) => string[]>;
