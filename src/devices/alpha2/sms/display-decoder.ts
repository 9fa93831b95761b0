import { toDisplay } from '../../../../libs/alpha2';
import type { Decoder } from '../../../telemetry/decoders';

/** Reads a text as a display. Its `screens` are empty if it fits none. */
export const decodeDisplay: Decoder['decode'] = (text, profile) => {
  const rows = toDisplay(text);
  if (!rows) return undefined;
  const matches = profile?.matcher.match(rows) ?? [];
  // Where several screens have the same field, the one that fits best gives its value.
  const values = matches
    .flatMap((match) => match.values)
    .filter(({ field }, index, all) => all.findIndex((other) => other.field === field) === index);
  return { values, display: { rows, screens: matches.map(({ screen }) => screen) } };
};
