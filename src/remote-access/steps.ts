import type { z } from 'zod';
import { ExchangeError } from '../../libs/exchange';
import { Invalid, messageOf } from '../platform/errors';
import { asSentence } from '../platform/text';
import type { LinkProtocol, ProtocolStep, Visit } from './link-protocol';

const SWITCH_WORDS = new Map([
  ['on', true],
  ['1', true],
  ['true', true],
  ['off', false],
  ['0', false],
  ['false', false],
]);

/** The libraries throw a `RangeError` for bad input. Gives its message, or nothing if the check passes. */
export function problemIn(check: () => unknown): string | undefined {
  try {
    check();
    return undefined;
  } catch (error) {
    if (error instanceof RangeError) return messageOf(error);
    throw error;
  }
}

/** Makes such a check part of a schema. */
export function passing<Value>(check: (value: Value) => unknown): (value: Value, context: z.RefinementCtx) => void {
  return (value, context) => {
    const message = problemIn(() => check(value));
    if (message) context.addIssue({ code: 'custom', message });
  };
}

export function splitAssignment(step: string, example: string): [name: string, value: string] {
  const at = step.indexOf('=');
  if (at < 0) throw new RangeError(`A step is written like ${example}`);
  return [step.slice(0, at).trim(), step.slice(at + 1).trim()];
}

export function parseSwitch(name: string, word: string): boolean {
  const on = SWITCH_WORDS.get(word.toLowerCase());
  if (on === undefined) throw new RangeError(`${name} takes ON or OFF, not "${word}"`);
  return on;
}

export function parseNumber(name: string, text: string): number {
  if (!/^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i.test(text)) throw new RangeError(`${name} takes a number, not "${text}"`);
  return Number(text);
}

export function parseSteps(protocol: LinkProtocol, steps: string[]): ProtocolStep[] {
  return steps.map((text, index) => {
    const problem = problemIn(() => protocol.parseStep(text));
    if (problem) throw Invalid.field(`steps.${index}`, problem);
    return protocol.parseStep(text);
  });
}

/** Stops at the first step that fails. None is ever repeated. */
export async function runSteps(steps: ProtocolStep[], visit: Visit): Promise<void> {
  for (const [done, step] of steps.entries()) {
    try {
      await step.run(visit);
    } catch (error) {
      if (done === 0 || !(error instanceof ExchangeError)) throw error;
      const outcome = error.outcome === 'unknown' ? 'unknown' : 'partly-done';
      throw new ExchangeError(
        `${error.message}; ${done} of ${steps.length} steps had been done`,
        error.reason,
        outcome,
      );
    }
  }
}

/** A failure as a sentence, with its remedy, and with any doubt about what the device has done. */
export function describeFailure(error: unknown): string {
  const sentence = asSentence(messageOf(error));
  if (error instanceof ExchangeError && error.outcome === 'unknown')
    return `${sentence} Whether the device acted on it is unknown.`;
  const remedy: unknown = error instanceof Error && Reflect.get(error, 'remedy');
  return typeof remedy === 'string' ? `${sentence} ${remedy}` : sentence;
}
