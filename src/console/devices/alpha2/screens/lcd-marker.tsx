import { type KeyboardEvent, type PointerEvent, type ReactNode, useId, useRef, useState } from 'react';
import { DISPLAY_COLUMNS, DISPLAY_ROWS } from '../../../../../libs/alpha2/display';
import { overlaps, type Place, rowsOf, type ScreenDraft, wordAt } from './screen-draft';

interface MarkerProps {
  screen: ScreenDraft;
  /** The index of the field that is being edited. */
  current?: number;
  /** Other displays of the same kind. Cells in which they differ are dotted. */
  alike?: string[][];
  onMark: (place: Place) => void;
  onPick: (index: number) => void;
}

const within = (value: number, last: number): number => Math.min(Math.max(value, 1), last);
const MOVES: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
};

/** The display, on which fields are marked by mouse, finger or keys. */
export function LcdMarker({ screen, current, alike = [], onMark, onPick }: MarkerProps): ReactNode {
  const id = useId();
  const [cursor, setCursor] = useState({ row: 1, anchor: 1, column: 1 });
  const drag = useRef<typeof cursor>(undefined);
  const placeOf = ({ row, anchor, column }: typeof cursor): Place => ({
    row,
    first: Math.min(anchor, column),
    last: Math.max(anchor, column),
  });
  const fieldAt = (place: Place): number => screen.fields.findIndex((field) => overlaps(field, place));

  const commit = (at: typeof cursor, exactly: boolean): void => {
    const place = placeOf(at);
    setCursor({ ...at, anchor: at.column });
    if (place.first < place.last) onMark(place);
    else if (fieldAt(place) >= 0) onPick(fieldAt(place));
    else onMark(exactly ? place : wordAt(screen, place));
  };
  const follow = ({ clientX, currentTarget }: PointerEvent, row: number): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    const column = within(Math.ceil(((clientX - left) / width) * DISPLAY_COLUMNS), DISPLAY_COLUMNS);
    drag.current = { row, column, anchor: drag.current?.anchor ?? column };
    setCursor(drag.current);
  };
  const press = (event: KeyboardEvent): void => {
    const move = MOVES[event.key];
    if (move) {
      const row = within(cursor.row + move[0], DISPLAY_ROWS);
      const column = within(cursor.column + move[1], DISPLAY_COLUMNS);
      setCursor({ row, column, anchor: event.shiftKey ? cursor.anchor : column });
    } else if (event.key === 'Enter' || event.key === ' ') commit(cursor, event.shiftKey);
    else return;
    event.preventDefault();
  };

  const cell = (character: string, row: number, column: number): ReactNode => {
    const place = { row, first: column, last: column };
    const index = fieldAt(place);
    const field = screen.fields[index];
    return (
      <span
        key={column}
        id={`${id}-${row}-${column}`}
        role="gridcell"
        aria-label={`Row ${row}, column ${column}: ${character.trim() || 'blank'}${field ? `, field ${field.name}` : ''}`}
        aria-selected={overlaps(placeOf(cursor), place)}
        data-mark={field && (index === current ? 'current' : 'field')}
        data-number={field?.first === column ? index + 1 : undefined}
        data-varies={alike.some((rows) => rows[row - 1]?.[column - 1] !== character)}
      >
        {character}
      </span>
    );
  };
  return (
    <div className="marker">
      <div
        className="lcd"
        role="grid"
        tabIndex={0}
        aria-label="Display"
        aria-multiselectable
        aria-describedby={id}
        aria-activedescendant={`${id}-${cursor.row}-${cursor.column}`}
        data-selecting={cursor.anchor !== cursor.column}
        onKeyDown={press}
      >
        {rowsOf(screen.example).map((text, line) => (
          <div
            key={line}
            role="row"
            onPointerDown={(event) => {
              if (event.button !== 0) return;
              event.currentTarget.setPointerCapture(event.pointerId);
              follow(event, line + 1);
            }}
            onPointerMove={(event) => drag.current && follow(event, line + 1)}
            onPointerUp={({ shiftKey }) => drag.current && commit(drag.current, shiftKey)}
            onLostPointerCapture={() => (drag.current = undefined)}
          >
            {text.split('').map((character, index) => cell(character, line + 1, index + 1))}
          </div>
        ))}
      </div>
      <small id={id}>
        Drag across the cells of a value, with the blanks into which it can grow, or click on it. By keyboard: arrows,
        with Shift to select, then Enter. Unmarked cells must be the same in every message.
        {alike.length > 0 && ' Dotted cells differ in similar messages.'}
      </small>
    </div>
  );
}
