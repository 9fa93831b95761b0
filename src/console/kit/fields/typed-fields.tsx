import { type ComponentProps, type ReactNode, useState } from 'react';
import { Field, type FieldProps } from './field';

type InputProps<Value> = FieldProps<Value> &
  Pick<
    ComponentProps<'input'>,
    'type' | 'placeholder' | 'autoComplete' | 'autoFocus' | 'inputMode' | 'min' | 'max' | 'step'
  >;

export function TextField({
  label,
  name,
  hint,
  wide,
  onChange,
  rows,
  suggestions,
  ...input
}: InputProps<string> & { rows?: number; suggestions?: string[] }): ReactNode {
  const shared = {
    autoComplete: 'off',
    ...input,
    onChange: (event: { target: { value: string } }) => onChange(event.target.value),
  };
  return (
    <Field {...{ label, name, hint, wide }}>
      {(control) => (
        <>
          {rows ? (
            <textarea rows={rows} {...control} {...shared} />
          ) : (
            <input list={suggestions && `${control.id}-list`} {...control} {...shared} />
          )}
          {suggestions && (
            <datalist id={`${control.id}-list`}>
              {suggestions.map((value) => (
                <option key={value} value={value} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

/** Null while it is empty. */
export function NumberField({ value, onChange, ...props }: InputProps<number | null>): ReactNode {
  // While the user types "1.05", the text "1.0" must not be shortened to "1".
  const [typed, setTyped] = useState('');
  const read = (text: string): number | null => (text === '' ? null : Number(text));
  const change = (text: string): void => {
    setTyped(text);
    onChange(read(text));
  };
  return (
    <TextField
      type="number"
      step="any"
      {...props}
      value={read(typed) === value ? typed : String(value ?? '')}
      onChange={change}
    />
  );
}

/** A whole number that must be given. It is NaN while empty, which the browser does not let a form send. */
export function AmountField({
  value,
  onChange,
  ...field
}: FieldProps<number> & { min?: number; max?: number; step?: number | 'any' }): ReactNode {
  return (
    <NumberField
      required
      step={1}
      {...field}
      value={Number.isNaN(value) ? null : value}
      onChange={(amount) => onChange(amount ?? NaN)}
    />
  );
}

/** Holds an ISO 8601 time, or '' while it is empty, and shows it in the browser's zone. */
export function TimeField({ value, onChange, ...props }: InputProps<string>): ReactNode {
  const local = Number.isNaN(Date.parse(value))
    ? ''
    : new Date(Date.parse(value) - new Date(value).getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  return (
    <TextField
      type="datetime-local"
      max="9999-12-31T23:59"
      {...props}
      value={local}
      onChange={(text) => onChange(text && new Date(text).toISOString())}
    />
  );
}

export function TimeZoneField(props: InputProps<string>): ReactNode {
  return <TextField suggestions={Intl.supportedValuesOf('timeZone')} {...props} />;
}
