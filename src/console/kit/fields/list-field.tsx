import type { MouseEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { Button } from '../button';
import { formOver, type FormState } from '../form';
import { asLabel } from '../format';
import type { Options } from './choice-fields';
import { Field, type FieldProps } from './field';

interface ListProps<Item> {
  /** What one item is called, such as "step". */
  noun: string;
  name: string;
  value: Item[];
  onChange: (items: Item[]) => void;
  fresh: () => Item;
  /** `field` and `set` are those of `useForm`, for one item. */
  children: (form: FormState<Item>) => ReactNode;
}

/** A list of similar items in a form, each with fields of its own. */
export function ListField<Item extends object>({
  noun,
  name,
  value,
  onChange,
  fresh,
  children,
}: ListProps<Item>): ReactNode {
  const formOf = (item: Item, index: number): FormState<Item> =>
    formOver(`${name}.${index}`, item, (changed) => onChange(value.with(index, changed)));
  const add = ({ currentTarget }: MouseEvent): void => {
    flushSync(() => onChange([...value, fresh()]));
    currentTarget.previousElementSibling?.querySelector<HTMLElement>('input, select, textarea')?.focus();
  };
  return (
    <div className="list-field">
      {value.map((item, index) => (
        <fieldset key={index}>
          <legend>
            {asLabel(noun)} {index + 1}
          </legend>
          <Button
            variant="quiet"
            aria-label={`Remove ${noun} ${index + 1}`}
            onClick={() => onChange(value.toSpliced(index, 1))}
          >
            Remove
          </Button>
          <div className="field-row">{children(formOf(item, index))}</div>
        </fieldset>
      ))}
      <Button onClick={add}>Add {noun}</Button>
    </div>
  );
}

/** Several choices out of many, in the order in which they were added. */
export function PickList<Value extends string | number>({
  value,
  onChange,
  options,
  required,
  disabled,
  ...field
}: FieldProps<Value[]> & { options: Options<NoInfer<Value>> }): ReactNode {
  const left = options.filter(([option]) => !value.includes(option));
  const add = (index: number): void => {
    const option = left[index - 1];
    if (option) onChange([...value, option[0]]);
  };
  return (
    <Field {...field}>
      {(control) => (
        <div className="toolbar">
          {value.map((chosen, index) => {
            const label = options.find(([option]) => option === chosen)?.[1] ?? chosen;
            return (
              <Button
                key={index}
                aria-label={`Remove ${label}`}
                disabled={disabled}
                onClick={() => onChange(value.toSpliced(index, 1))}
              >
                {label} ✕
              </Button>
            );
          })}
          <select
            {...control}
            required={required && value.length === 0}
            disabled={disabled}
            value=""
            onChange={({ target }) => add(target.selectedIndex)}
          >
            <option value="">Add…</option>
            {left.map(([option, label]) => (
              <option key={option}>{label}</option>
            ))}
          </select>
        </div>
      )}
    </Field>
  );
}
