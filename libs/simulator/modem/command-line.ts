export interface AtCommand {
  /** In capitals, with its prefix: `E`, `&W`, `S0`, `+CMGS`. */
  name: string;
  /** A basic command's number counts as `set`. */
  form: 'run' | 'set' | 'read' | 'test';
  /** Without their quotation marks. An omitted one is empty. */
  values: string[];
  /** As written, without `AT`. */
  text: string;
}

const DIAL = /^D(.*)/is;
const REGISTER = /^(S\d+) *(?:(\?)|= *(\d*))/i;
const EXTENDED = /^([+^$#*][A-Z][A-Z0-9_]*) *(?:(=\?)|(\?)|=((?:"[^"]*"|[^";])*))? *(?=;|$)/i;
const BASIC = /^([&\\%]?[A-Z]) *(\d*)/i;

function splitValues(list: string): string[] {
  const values = [...`${list},`.matchAll(/((?:"[^"]*"|[^",])*),/g)];
  return values.map(([, value = '']) => value.trim().replace(/^"(.*)"$/s, '$1'));
}

function firstCommand(rest: string): AtCommand | undefined {
  const dial = DIAL.exec(rest);
  if (dial) return { name: 'D', form: 'set', values: [(dial[1] ?? '').trim()], text: rest };

  const extended = EXTENDED.exec(rest);
  if (extended) {
    const [text, name = '', test, read, list] = extended;
    const form = test ? 'test' : read ? 'read' : list === undefined ? 'run' : 'set';
    return { name: name.toUpperCase(), form, values: list === undefined ? [] : splitValues(list), text };
  }

  const register = REGISTER.exec(rest);
  if (register) {
    const [text, name = '', read, value] = register;
    return { name: `S${Number(name.slice(1))}`, form: read ? 'read' : 'set', values: [value || '0'], text };
  }

  const basic = BASIC.exec(rest);
  if (!basic) return undefined;
  const [text, name = '', value] = basic;
  return { name: name.toUpperCase(), form: 'set', values: [value || '0'], text };
}

/** Splits what follows `AT` (V.250 §5.2 to §5.4). Undefined for bad syntax. */
export function parseCommandLine(body: string): AtCommand[] | undefined {
  const commands: AtCommand[] = [];
  for (let rest = body; (rest = rest.replace(/^[ ;]+/, ''));) {
    const command = firstCommand(rest);
    if (!command) return undefined;
    commands.push(command);
    rest = rest.slice(command.text.length);
  }
  return commands;
}
