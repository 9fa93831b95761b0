import { type ReactNode, useState } from 'react';
import type { Body, Schema } from '../../api';
import { Button, count, FieldGroup, NumberField, optionsOf, SelectField } from '../../kit';

export type Choices = Omit<Body<'/api/v1/imports/sites', 'post'>, 'content'>;
type Report = Schema<'ImportReport'>;

const ENCODINGS = [
  ['utf-8', 'UTF-8'],
  ['utf-16le', 'UTF-16 LE'],
  ['utf-16be', 'UTF-16 BE'],
  ['windows-1250', 'Windows-1250, Central European'],
  ['windows-1251', 'Windows-1251, Cyrillic'],
  ['windows-1252', 'Windows-1252, Western European'],
] as const;

const MOST_COLUMNS_SHOWN = 16;

interface Props {
  /** Undefined when the file could not be read at all. */
  report: Report | undefined;
  choices: Choices;
  onChange: (choices: Choices) => void;
}

/** What the server detected in the file. Each item is a form field, with which the user can correct it. */
export function DetectedFields({ report, choices, onChange }: Props): ReactNode {
  const { encoding, delimiter, sheet } = choices;
  const isVcard = report?.format === 'vcard';
  const unknown = report ? [] : [[null, 'Not known'] as const];
  return (
    <>
      <FieldGroup>
        {report?.format === 'xlsx' ? (
          <SelectField
            label="Sheet"
            name="sheet"
            options={report.sheets.map((name) => [name, name])}
            value={sheet ?? report.sheet ?? ''}
            onChange={(chosen) => onChange({ sheet: chosen })}
          />
        ) : (
          <>
            <SelectField<(Choices['encoding'] & string) | null>
              label="Encoding"
              name="encoding"
              hint="Change it if letters look wrong below."
              options={[...unknown, ...ENCODINGS]}
              value={encoding ?? ENCODINGS.find(([name]) => name === report?.encoding)?.[0] ?? null}
              onChange={(chosen) => onChange({ ...choices, encoding: chosen ?? undefined })}
            />
            {!isVcard && (
              <SelectField
                label="Separator"
                name="delimiter"
                options={[...unknown, ...optionsOf(['comma', 'semicolon', 'tab', 'pipe'])]}
                value={delimiter ?? report?.delimiter ?? null}
                onChange={(chosen) => onChange({ encoding, delimiter: chosen ?? undefined })}
              />
            )}
          </>
        )}
        {report && !isVcard && (
          <HeaderRowField
            key={[sheet, delimiter].join()}
            row={choices.headerRow ?? report.headerRow}
            onChange={(headerRow) => onChange({ encoding, delimiter, sheet, headerRow })}
          />
        )}
      </FieldGroup>
      {report && report.columns.length > 0 && <ColumnFields report={report} choices={choices} onChange={onChange} />}
      {Object.keys(choices).length > 0 && (
        <div>
          <Button onClick={() => onChange({})}>Detect again</Button>
        </div>
      )}
    </>
  );
}

function HeaderRowField({ row, onChange }: { row: number; onChange: (row: number) => void }): ReactNode {
  const [isEmpty, setEmpty] = useState(false);
  const change = (typed: number | null): void => {
    setEmpty(typed === null);
    if (typed !== null) onChange(typed);
  };
  return (
    <NumberField
      label="Header row"
      name="headerRow"
      min={0}
      step={1}
      hint="0 if there is none."
      value={isEmpty ? null : row}
      onChange={change}
    />
  );
}

function ColumnFields({ report, choices, onChange }: Props & { report: Report }): ReactNode {
  const choose = (column: string, field: string | null): void => {
    // A field can have only one column, so it is removed from the column that had it before.
    const others = Object.entries(choices.columns ?? {}).filter(([, other]) => other === null || other !== field);
    onChange({ ...choices, columns: { ...Object.fromEntries(others), [column]: field } });
  };
  const selectOf = ({ column, header, field }: Report['columns'][number]): ReactNode => (
    <SelectField
      key={column}
      label={header ? `${column}: ${header}` : `Column ${column}`}
      name={`columns.${column}`}
      options={[[null, 'Leave out'], ...report.fields.map(({ name, label }) => [name, label] as const)]}
      value={choices.columns && column in choices.columns ? (choices.columns[column] ?? null) : field}
      onChange={(chosen) => choose(column, chosen)}
    />
  );
  // A file from Outlook has some 90 columns, of which few are read.
  const isWide = report.columns.length > MOST_COLUMNS_SHOWN && report.columns.some(({ field }) => field !== null);
  const folded = report.columns.filter(({ field }) => isWide && field === null);
  return (
    <>
      <FieldGroup legend="What each column holds">
        {report.columns.filter((column) => !folded.includes(column)).map(selectOf)}
      </FieldGroup>
      {folded.length > 0 && (
        <FieldGroup folded legend={`${count(folded.length, 'column')} left out`}>
          {folded.map(selectOf)}
        </FieldGroup>
      )}
    </>
  );
}
