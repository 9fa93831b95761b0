import { type ReactNode, useState } from 'react';
import type { FieldProps } from './field';
import { TextField } from './typed-fields';

/** A short list of texts, one a line or between other `separators`. It gives them trimmed, and none that is empty. */
export function LinesField({
  value,
  onChange,
  separators = /\n/,
  ...field
}: FieldProps<string[]> & { separators?: RegExp }): ReactNode {
  // Blanks and empty lines must stay while the user is typing.
  const [typed, setTyped] = useState('');
  const read = (text: string): string[] =>
    text
      .split(separators)
      .map((line) => line.trim())
      .filter(Boolean);
  const change = (text: string): void => {
    setTyped(text);
    onChange(read(text));
  };
  const shown = read(typed).join('\n') === value.join('\n') ? typed : value.join('\n');
  const rows = Math.min(Math.max(shown.split('\n').length, 2), 8);
  return <TextField rows={rows} {...field} value={shown} onChange={change} />;
}
