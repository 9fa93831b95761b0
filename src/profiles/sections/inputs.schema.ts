import { z } from 'zod';
import { DEVICE_FAMILIES } from '../../devices/device-families';
import { prioritySchema } from '../../platform/priority';
import { line } from '../../platform/schemas';
import type { FieldInfo } from './section';

const MOST_INPUTS = Math.max(...DEVICE_FAMILIES.map(({ inputCount = 0 }) => inputCount));
const advice = `must be a whole number from 0 to ${MOST_INPUTS - 1}`;

const inputSchema = z
  .strictObject({
    input: z.int(advice).min(0, advice).lt(MOST_INPUTS, advice),
    name: line(),
    priority: prioritySchema.default('high'),
    alarmWhen: z.enum(['on', 'off', 'never']).default('on'),
  })
  .meta({ id: 'ProfileInputLine' });
export type Input = z.output<typeof inputSchema>;

export const inputsShape = { inputs: z.array(inputSchema).max(MOST_INPUTS).default([]) };

/** The name under which an input's `on` and `off` are kept. No other field can have a dot in its name. */
export function inputField(input: number): string {
  return `input.${input}`;
}

export function fieldOfInput({ input, name }: Input): FieldInfo {
  return { name: inputField(input), type: 'state', label: name, states: ['off', 'on'] };
}

export function inputOfField(field: string): number | undefined {
  return /^input\.\d+$/.test(field) ? Number(field.slice('input.'.length)) : undefined;
}
