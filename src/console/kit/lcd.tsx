import type { ReactNode } from 'react';

/** A device's character display. */
export function Lcd({ rows, small }: { rows: readonly string[]; small?: boolean }): ReactNode {
  return (
    <div
      className={small ? 'lcd small' : 'lcd'}
      role="img"
      aria-label={`Display: ${rows
        .map((row) => row.trim())
        .filter(Boolean)
        .join(', ')}`}
    >
      {rows.map((row, line) => (
        <div key={line}>
          {row.split('').map((character, column) => (
            <span key={column}>{character}</span>
          ))}
        </div>
      ))}
    </div>
  );
}
