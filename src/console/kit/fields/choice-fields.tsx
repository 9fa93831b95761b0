import type { ReactNode } from 'react';
import { useFieldError } from '../form';
import { asLabel } from '../format';
import { Field, type FieldProps } from './field';

export type Options<Value> = readonly (readonly [value: Value, label: string])[];

export function optionsOf<const Value extends string>(values: readonly Value[]): Options<NoInfer<Value>> {
  return values.map((value) => [value, asLabel(value)]);
}

export function SelectField<Value extends string | number | null>({
  label,
  name,
  hint,
  wide,
  value,
  onChange,
  options,
  ...select
}: FieldProps<Value> & { options: Options<NoInfer<Value>> }): ReactNode {
  const choose = (index: number): void => {
    const option = options[index];
    if (option) onChange(option[0]);
  };
  return (
    <Field {...{ label, name, hint, wide }}>
      {(control) => (
        <select {...control} {...select} value={value ?? ''} onChange={({ target }) => choose(target.selectedIndex)}>
          {options.map(([option, text]) => (
            <option key={option} value={option ?? ''}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({ label, name, hint, wide, value, onChange, disabled }: FieldProps<boolean>): ReactNode {
  return (
    <Field {...{ label, name, hint, wide }}>
      {(control) => (
        <input
          type="checkbox"
          {...control}
          disabled={disabled}
          checked={value}
          onChange={({ target }) => onChange(target.checked)}
        />
      )}
    </Field>
  );
}

/** Any number of choices out of a few. */
export function CheckList<Value extends string | number>({
  label,
  name,
  hint,
  value,
  onChange,
  options,
}: FieldProps<Value[]> & { options: Options<NoInfer<Value>> }): ReactNode {
  const error = useFieldError(name);
  const toggle = (option: Value): void =>
    onChange(value.includes(option) ? value.filter((other) => other !== option) : [...value, option]);
  return (
    <fieldset className="field wide" data-field={name}>
      <legend>{label}</legend>
      <div className="choices">
        {options.map(([option, text]) => (
          <label key={option}>
            <input
              type="checkbox"
              aria-invalid={Boolean(error)}
              checked={value.includes(option)}
              onChange={() => toggle(option)}
            />
            {text}
          </label>
        ))}
      </div>
      {error && <p className="field-error">{error}</p>}
      {hint && <small>{hint}</small>}
    </fieldset>
  );
}
