import { type AtCommand, parseCommandLine } from './command-line';
import { basicCommands } from './commands/basic';
import { cellularCommands } from './commands/cellular';
import { type Handlers, parameterHandlers } from './commands/handler';
import { sendingCommands } from './commands/sending';
import { storageCommands } from './commands/storage';
import type { BaseModem } from './base-modem';
import { frameLines, frameResult, AtError, type CommandReply } from './reply';
import { LAND_LINE_PARAMETERS } from './settings';

const CELLULAR: Handlers = { ...basicCommands, ...cellularCommands, ...storageCommands, ...sendingCommands };
const LAND_LINE: Handlers = { ...basicCommands, ...parameterHandlers(LAND_LINE_PARAMETERS) };

async function byDefault(modem: BaseModem, command: AtCommand): Promise<CommandReply> {
  const action = (modem.model.cellular ? CELLULAR : LAND_LINE)[command.name]?.[command.form];
  if (!action) throw new AtError();
  const answer = await action(modem, command.values, command);
  return typeof answer === 'string' ? { lines: [answer] } : (answer ?? {});
}

async function carryOut(modem: BaseModem, command: AtCommand): Promise<CommandReply> {
  const stacked = modem.faults.reduceRight(
    (next, fault) => async () => (fault.command ? fault.command(command, next, modem) : next()),
    () => byDefault(modem, command),
  );
  try {
    return await stacked();
  } catch (error) {
    if (error instanceof AtError) return { result: error.result(modem.value('+CMEE')) };
    throw error;
  }
}

/** Carries out what follows `AT`, up to the first error (V.250 §5.6), and returns the framed answer. */
export async function interpret(modem: BaseModem, body: string): Promise<string> {
  const commands = parseCommandLine(body);
  let result: CommandReply['result'] = commands ? undefined : 'ERROR';
  let answer = '';
  for (const command of commands ?? []) {
    const reply = await carryOut(modem, command);
    answer += frameLines(reply.lines ?? [], modem.value('V') === 1);
    result = reply.result;
    if (result !== undefined) break;
  }
  if (result === null || modem.value('Q') === 1) return answer;
  return answer + frameResult(result ?? 'OK', modem.value('V') === 1);
}
