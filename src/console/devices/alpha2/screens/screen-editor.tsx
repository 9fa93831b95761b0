import { type ReactNode, useState } from 'react';
import {
  Button,
  Empty,
  type FormState,
  Lcd,
  LinesField,
  NumberField,
  optionsOf,
  SelectField,
  TextField,
  useCan,
} from '../../../kit';
import { LcdMarker } from './lcd-marker';
import { cellsAt, type FieldDraft, guessField, overlaps, type Place, rowsOf, type ScreenDraft } from './screen-draft';

interface EditorProps {
  screen: ScreenDraft;
  onChange: (fields: FieldDraft[]) => void;
  /** The screen's place in the profile, such as `screens.0`, at which the API reports mistakes. */
  path: string;
  alike?: string[][];
  /** Drawn under the display. */
  children?: ReactNode;
  /** Offers limits beside each number. */
  withLimits?: boolean;
}

export function ScreenEditor({ screen, onChange, path, alike, children, withLimits }: EditorProps): ReactNode {
  const { fields, example } = screen;
  const canEdit = useCan()('administrator');
  const [current, setCurrent] = useState<number>();

  // Marking over a field resizes it, and removes any other field that it then overlaps.
  const mark = (place: Place): void => {
    const touched = fields.find((field) => overlaps(field, place));
    const marked = touched ? { ...touched, ...place } : guessField(screen, place);
    const next = [...fields.filter((field) => !overlaps(field, place)), marked].sort(
      (a, b) => a.row - b.row || a.first - b.first,
    );
    onChange(next);
    setCurrent(next.indexOf(marked));
  };
  const formOf = (values: FieldDraft, index: number): FormState<FieldDraft> => {
    const set = (changes: object): void => onChange(fields.with(index, { ...values, ...changes }));
    const own = `${path}.fields.${values.name}`;
    // All errors of a field are shown at its name.
    return {
      values,
      set,
      field: (key) => ({
        name: key === 'name' ? own : `${own}:${key}`,
        value: values[key],
        onChange: (value) => set({ [key]: value }),
      }),
    };
  };
  return (
    <div className="screen-editor">
      <div className="stack">
        {canEdit ? (
          <LcdMarker screen={screen} current={current} alike={alike} onMark={mark} onPick={setCurrent} />
        ) : (
          <Lcd rows={rowsOf(example)} />
        )}
        {children}
      </div>
      <div className="list-field">
        {fields.length === 0 && (
          <Empty title="No fields yet">
            Mark what changes from message to message. A screen that never changes needs none.
          </Empty>
        )}
        {fields.map((field, index) => (
          <fieldset key={index} data-current={index === current} onFocus={() => setCurrent(index)}>
            <legend>
              Field {index + 1} <code>{cellsAt(example, field)}</code>{' '}
              <small>
                row {field.row}, columns {field.first} to {field.last}
              </small>
            </legend>
            <Button
              variant="quiet"
              aria-label={`Remove field ${index + 1}`}
              onClick={() => onChange(fields.toSpliced(index, 1))}
            >
              Remove
            </Button>
            <div className="field-row">
              <FieldSettings form={formOf(field, index)} withLimits={withLimits} />
            </div>
          </fieldset>
        ))}
      </div>
    </div>
  );
}

function FieldSettings({
  form: { values, field },
  withLimits,
}: {
  form: FormState<FieldDraft>;
  withLimits?: boolean;
}): ReactNode {
  return (
    <>
      <TextField label="Name" required {...field('name')} />
      <TextField label="Shown as" placeholder="The name" {...field('label')} />
      <SelectField label="Type" options={optionsOf(['number', 'state', 'text', 'date', 'time'])} {...field('type')} />
      {values.type === 'number' && (
        <>
          <TextField label="Unit" {...field('unit')} />
          <NumberField label="Multiply by" placeholder="1" {...field('scale')} />
        </>
      )}
      {values.type === 'number' && withLimits && (
        <>
          <NumberField label="Alarm below" placeholder="No limit" {...field('below')} />
          <NumberField label="Alarm above" placeholder="No limit" {...field('above')} />
        </>
      )}
      {values.type === 'state' && (
        <LinesField
          label="States"
          wide
          hint="Every word that can be shown, one a line. To rename one: 1 = running"
          {...field('states')}
        />
      )}
      {values.type === 'date' && (
        <SelectField
          label="Order"
          options={[
            ['dmy', 'Day, month, year'],
            ['mdy', 'Month, day, year'],
            ['ymd', 'Year, month, day'],
          ]}
          {...field('order')}
        />
      )}
    </>
  );
}
