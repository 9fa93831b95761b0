import {
  type A98Client,
  encodeText,
  encodeValue,
  type Parameter,
  TEXT_NUMBERS,
  type TextParameter,
  VALUE_TYPES,
  type Values,
  type ValueType,
  type WriteOptions,
} from '../../../../libs/a98';
import { checkRange } from '../../../../libs/exchange';
import { parseNumber, parseSwitch } from '../../../remote-access/steps';

type ParameterValue = Values[ValueType];
export type PlainValue = boolean | number | string | null;
/** What can be read or written under one name. */
export type ParameterTarget = Parameter | TextParameter;

const APN_PASSWORD = '010E';
const NAME = /^(?:(\d{1,3})\/)?([0-9a-f]{4})(?:\[(\d{1,5})])?(?::(\w+))?$/i;
/** The elements of the adapter's arrays for alarms, from appendix A of the manual. */
const OWN_ELEMENTS: Record<string, { type: ValueType; size: number }> = {
  F030: { type: 'uint8', size: 1 },
  F031: { type: 'uint16', size: 2 },
  '0611': { type: 'hex', size: 4 },
  '0612': { type: 'hex', size: 4 },
};

/** Reads `F001:uint16`, `3/8003` for a float of module 3, `F030[5]` for an element, or `0612:text`. */
export function parseParameter(text: string): ParameterTarget {
  const [, module, digits, index, typeName] = NAME.exec(text.trim()) ?? [];
  if (!digits)
    throw new RangeError(
      "A parameter is written like 3/8003 for one of module 3, or F001:uint16 for the adapter's own",
    );
  const number = digits.toUpperCase();
  // This is checked for every module number, since the adapter may also answer at its CAN address.
  if (number === APN_PASSWORD)
    throw new RangeError(`${APN_PASSWORD} is the APN password, which is never read or written here. Use the bridge`);

  const isText = module === undefined && index === undefined && TEXT_NUMBERS.includes(number);
  const elementType = module === undefined ? OWN_ELEMENTS[number]?.type : undefined;
  const wanted = typeName?.toLowerCase() ?? (isText ? 'text' : (elementType ?? 'float'));
  if (wanted === 'text') {
    if (isText) return { number, type: 'text' };
    throw new RangeError(`Only the adapter's own ${TEXT_NUMBERS.join(' and ')} are texts, and only as a whole`);
  }
  const type = VALUE_TYPES.find((candidate) => candidate === wanted);
  if (!type) throw new RangeError(`A parameter's type is one of ${VALUE_TYPES.join(', ')}, text`);
  return {
    number,
    type,
    module: module === undefined ? undefined : checkRange('A module', Number(module), 0, 255),
    index: index === undefined ? undefined : checkRange('An index', Number(index), 0, 0xffff),
  };
}

/** The name of a whole array. Those that hold a text are given element by element, in hex. */
export function parseArray(text: string): Parameter {
  const target = parseParameter(text);
  if (target.type === 'text') return { number: target.number, type: 'hex' };
  if (target.index !== undefined) throw new RangeError('Name the array without an index, such as 3/80A9 or F030');
  return target;
}

/** Also in hex, as the maker's lists print the numbers of modules and parameters. */
function parseWholeNumber(name: string, text: string): number {
  return /^0x[\da-f]+$/i.test(text) ? Number(text) : parseNumber(name, text);
}

function numbersIn(name: string, text: string, shape: RegExp, example: string): number[] {
  const match = shape.exec(text);
  if (!match) throw new RangeError(`${name} takes a value like ${example}, not "${text}"`);
  return match.slice(1).map(Number);
}

const PARSERS: { [Type in ValueType]: (name: string, text: string) => Values[Type] } = {
  float: parseNumber,
  bit: parseSwitch,
  uint8: parseWholeNumber,
  uint16: parseWholeNumber,
  uint32: parseWholeNumber,
  bits: (name, text) => (text === '-' ? [] : text.split(',').map((bit) => parseNumber(name, bit.trim()))),
  time(name, text) {
    const [hour = 0, minute = 0, second = 0] = numbersIn(name, text, /^(\d\d):(\d\d):(\d\d)$/, '12:10:00');
    return { hour, minute, second };
  },
  date(name, text) {
    const shape = /^(\d{4})-(\d\d)-(\d\d) (\d)$/;
    const [year = 0, month = 0, day = 0, weekday = 0] = numbersIn(name, text, shape, '2027-03-01 1 (with the weekday)');
    return { year, month, day, weekday };
  },
  hex: (_, text) => text,
};

export function parseValue({ number, type }: Parameter, text: string): ParameterValue {
  const value = PARSERS[type](number, text);
  encodeValue(type, value);
  return value;
}

/** Checks a value, and gives the function that writes it. */
export function parseWrite(
  target: ParameterTarget,
  text: string,
): (device: A98Client, options: WriteOptions) => Promise<void> {
  if (target.type === 'text') {
    encodeText(target, text);
    return (device, options) => device.writeText(target, text, options);
  }
  const { number, type, module, index } = target;
  if (module !== undefined && index !== undefined)
    throw new RangeError("The elements of a module's array can only be read");
  const element = module === undefined ? OWN_ELEMENTS[number] : undefined;
  if (element && index === undefined)
    throw new RangeError(`${number} is an array: name one element, such as ${number}[0]`);
  const value = parseValue(target, text);
  const size = encodeValue(type, value).length;
  if (element && size !== element.size)
    throw new RangeError(`An element of ${number} has a size in bytes of ${element.size}, not ${size}`);
  return (device, options) => device.write(target, value, options);
}

/** Numbers and flags stay as they are; the rest become the texts that a write takes. */
export function plainValue(value: ParameterValue): PlainValue {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.join() || '-';
  const joined = (separator: string, ...parts: number[]): string =>
    parts.map((part) => String(part).padStart(2, '0')).join(separator);
  return 'hour' in value
    ? joined(':', value.hour, value.minute, value.second)
    : `${joined('-', value.year, value.month, value.day)} ${value.weekday}`;
}
