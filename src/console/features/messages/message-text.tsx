import type { ReactNode } from 'react';
import { FAMILIES } from '../../devices/device-families';
import { Lcd } from '../../kit';

function displayRowsOf(text: string): string[] | null {
  return (
    Object.values(FAMILIES)
      .map(({ toDisplayRows }) => toDisplayRows?.(text))
      .find(Boolean) ?? null
  );
}

/** A text as the display that it came from, if it is laid out like one, and else as it is. */
export function MessageText({ text, small }: { text: string; small?: boolean }): ReactNode {
  const rows = displayRowsOf(text);
  return rows ? <Lcd rows={rows} small={small} /> : <p className="message-text">{text}</p>;
}

/** The same on one line. */
export function asLine(text: string): string {
  return (displayRowsOf(text) ?? [text])
    .map((row) => row.trim())
    .filter(Boolean)
    .join(' · ');
}
