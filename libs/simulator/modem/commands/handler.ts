import type { AtCommand } from '../command-line';
import type { BaseModem } from '../base-modem';
import { AtError, type CommandReply } from '../reply';
import { type COMMON_PARAMETERS, inRange } from '../settings';

/** A string is one line of information text, before OK. */
type Answer = CommandReply | string | undefined;
type Action = (modem: BaseModem, values: string[], command: AtCommand) => Answer | Promise<Answer>;

/** What a command does in each of its forms. A form that is left out gives ERROR. */
export type Handler = Partial<Record<AtCommand['form'], Action>>;
export type Handlers = Record<string, Handler>;

/** For an action that has nothing to say but OK. */
export function quietly(act: (...args: Parameters<Action>) => void): Action {
  return (...args) => {
    act(...args);
    return undefined;
  };
}

export function wholeNumber(value: string | undefined): number {
  if (!/^\d{1,9}$/.test(value ?? '')) throw new AtError();
  return Number(value);
}

/** Commands that only keep numbers, for other commands to consult. */
export function parameterHandlers(parameters: typeof COMMON_PARAMETERS): Handlers {
  const handler = (name: string, ranges: string[]): Handler => ({
    test: () => `${name}: ${ranges.map((range) => `(${range})`).join(',')}`,
    read: ({ settings }) => {
      const values = (settings.values[name] ?? []).join(',');
      return name.startsWith('S') ? values.padStart(3, '0') : `${name}: ${values}`;
    },
    set: quietly(({ settings }, values) => {
      const next = [...(settings.values[name] ?? [])];
      for (const [position, value] of values.entries()) {
        if (value === '') continue;
        next[position] = wholeNumber(value);
        const range = ranges[position];
        if (range === undefined || !inRange(range, Number(value))) throw new AtError();
      }
      settings.values[name] = next;
    }),
  });
  return Object.fromEntries(Object.entries(parameters).map(([name, { ranges }]) => [name, handler(name, ranges)]));
}

/** The same SMS commands, refused while the SIM card is locked or missing. */
export function needingSim(handlers: Handlers): Handlers {
  const guard =
    (action: Action): Action =>
    (modem, ...rest) => {
      modem.sim.require('CMS');
      return action(modem, ...rest);
    };
  const guardForms = (handler: Handler): Handler =>
    Object.fromEntries(Object.entries(handler).map(([form, action]) => [form, guard(action)]));
  return Object.fromEntries(Object.entries(handlers).map(([name, handler]) => [name, guardForms(handler)]));
}
