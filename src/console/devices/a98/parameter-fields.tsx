import type { ReactNode } from 'react';
import { type FormState, NumberField, SelectField, TextField } from '../../kit';

export const A98 = '/api/v1/sites/{id}/a98';

export const TYPES = [
  { type: 'float', label: 'Floating point', example: '12.5' },
  { type: 'bit', label: 'Bit', example: 'ON or OFF' },
  { type: 'uint8', label: 'Whole number, 1 byte', example: '12' },
  { type: 'uint16', label: 'Whole number, 2 bytes', example: '12' },
  { type: 'uint32', label: 'Whole number, 4 bytes', example: '12' },
  { type: 'bits', label: '32 bits', example: '0,5,31 for the bits that are set, or - for none' },
  { type: 'time', label: 'Time', example: '12:10:00' },
  { type: 'date', label: 'Date', example: '2027-03-01 1, with the weekday last' },
  { type: 'hex', label: 'Bytes in hex', example: '01 02 0A FF' },
  { type: 'text', label: 'Text (0611, 0612)', example: 'Boiler house 4' },
];

export interface ParameterValues {
  module: number | null;
  number: string;
  index: number | null;
  type: string;
}

export const NO_PARAMETER: ParameterValues = { module: null, number: '', index: null, type: 'float' };

/** As the API and profiles write it: `3/8003`, `F001:uint16` for the adapter's own, `F030[5]:uint8` for an element. */
export function parameterNameOf({ module, number, index, type }: ParameterValues): string {
  const element = index === null ? '' : `[${index}]`;
  return `${module === null ? '' : `${module}/`}${number.trim().toUpperCase()}${element}${type === 'float' ? '' : `:${type}`}`;
}

export function describeValue(value: boolean | number | string | null | undefined): string {
  if (typeof value === 'boolean') return value ? 'ON' : 'OFF';
  // The adapter's floats are exact to seven digits. Further digits come only from the conversion to double precision.
  if (typeof value === 'number' && !Number.isInteger(value)) return String(Number(value.toPrecision(7)));
  return String(value ?? 'No value');
}

export function ParameterFields({
  field,
  name,
  isArray,
}: Pick<FormState<ParameterValues>, 'field'> & { name: string; isArray?: boolean }): ReactNode {
  return (
    <>
      <NumberField label="Module" min={0} max={255} step={1} placeholder="The adapter itself" {...field('module')} />
      <TextField label="Parameter" required hint="Four hex digits, such as 8003." {...field('number')} name={name} />
      {!isArray && (
        <NumberField label="Index" min={0} max={65535} step={1} placeholder="Not an array" {...field('index')} />
      )}
      <SelectField
        label="Type"
        options={TYPES.filter(({ type }) => !isArray || type !== 'text').map(({ type, label }) => [type, label])}
        {...field('type')}
      />
    </>
  );
}
