import { fromSeptets, packSeptets, toSeptets, unpackSeptets } from './alphabet';

/** TS 23.038 §6.1.2.3.1: USSD states no length, so seven spare bits are filled with CR. Zeros would read as `@`. */
export function packUssd(text: string): string {
  const septets = toSeptets(text);
  if (!septets) throw new RangeError('The text is not in the GSM alphabet');
  const padded = septets.length % 8 === 7 ? Buffer.concat([septets, Buffer.from('\r')]) : septets;
  return packSeptets(padded).toString('hex').toUpperCase();
}

export function unpackUssd(hex: string): string {
  const octets = Buffer.from(hex, 'hex');
  const text = fromSeptets(unpackSeptets(octets, Math.floor((octets.length * 8) / 7)));
  return octets.length % 7 === 0 ? text.replace(/\r$/, '') : text;
}
