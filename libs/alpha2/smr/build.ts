import { foldLetters, measureText, preferGsm7 } from '../../gsm';
import { readCommand, type SmrBlock, splitAssignment, type WordBlock, wordLimits } from './blocks';
import { isSmrPassword, MAX_COMMAND_LENGTH, MAX_COMMANDS } from './syntax';

export type SmrRefusal =
  | 'bad-password'
  | 'empty'
  | 'too-many-commands'
  | 'dot'
  | 'control-character'
  | 'command-too-long'
  | 'looks-like-password'
  | 'bad-value'
  | 'same-block'
  | 'more-than-one-sms';

/** The controller would misread the message. Commands are named by position, since one may hold a password. */
export class SmrError extends Error {
  override readonly name = 'SmrError';

  constructor(
    readonly reason: SmrRefusal,
    message: string,
    /** The command at fault, from 0; null when it is the message as a whole. */
    readonly index: number | null = null,
  ) {
    super(index === null ? message : `Command ${index + 1} ${message}`);
  }
}

export interface SmrRequest {
  password?: string | null;
  /** Such as `PUMP ON` and `DELAY=15`. */
  commands: readonly string[];
  /** The controller's blocks, as far as they are known. They reveal limits, and which texts share a block. */
  blocks?: readonly SmrBlock[];
}

function checkText(command: string, index: number): void {
  if (command === '') throw new SmrError('empty', 'is empty.', index);
  if (command.includes('.')) throw new SmrError('dot', 'holds a dot, where the controller would split it.', index);
  if (/[\p{Cc}\p{Cf}]/u.test(command)) {
    throw new SmrError('control-character', 'holds a line break or an invisible character.', index);
  }
  if (command.length > MAX_COMMAND_LENGTH) {
    const message = `has ${command.length} characters, and the controller takes ${MAX_COMMAND_LENGTH}.`;
    throw new SmrError('command-too-long', message, index);
  }
}

function checkValue(block: WordBlock, command: string, index: number): void {
  const value = readCommand(block, command);
  const { min, max } = wordLimits(block);
  if (typeof value === 'number' && value >= min && value <= max) return;
  throw new SmrError('bad-value', `needs a whole number from ${min} to ${max} after "=".`, index);
}

/** The blocks that a command addresses, or else the one that its form suggests. */
function blocksOf(command: string, known: readonly SmrBlock[]): SmrBlock[] {
  const addressed = known.filter((block) => readCommand(block, command) !== 'not-addressed');
  if (addressed.length > 0) return addressed;
  const assignment = splitAssignment(command);
  // `MODE=AUTO` can be a bit block's text.
  const isWord = assignment !== null && !/^\s*\p{L}/u.test(assignment.value);
  return [isWord ? { name: assignment.text, text: assignment.text } : { name: command, on: command }];
}

const blockKey = (block: SmrBlock): string =>
  foldLetters('text' in block ? `${block.text.trim()}=` : `${block.on ?? ''}.${block.off ?? ''}`);

function checkCommands(commands: readonly string[], known: readonly SmrBlock[]): void {
  const firstUse = new Map<string, number>();
  commands.forEach((command, index) => {
    checkText(command, index);
    for (const block of blocksOf(command, known)) {
      if ('text' in block) checkValue(block, command, index);
      const first = firstUse.get(blockKey(block)) ?? index;
      if (first !== index) {
        throw new SmrError('same-block', `is for the same block as command ${first + 1}, and would be ignored.`, index);
      }
      firstUse.set(blockKey(block), index);
    }
  });
}

/** The text of one SMS for these commands. Throws `SmrError` for whatever the controller would misread. */
export function buildSmr(request: SmrRequest): string {
  const password = request.password ?? null;
  const count = request.commands.length;
  if (password !== null && !isSmrPassword(password))
    throw new SmrError('bad-password', 'An SMR password is four digits.');
  if (count === 0) throw new SmrError('empty', 'There is no command to send.');
  if (count > MAX_COMMANDS) {
    throw new SmrError('too-many-commands', `There are ${count} commands, and a message takes ${MAX_COMMANDS}.`);
  }

  const commands = request.commands.map((command) => command.normalize().trim());
  checkCommands(commands, request.blocks ?? []);
  if (password === null && count > 1 && isSmrPassword(commands[0] ?? '')) {
    throw new SmrError('looks-like-password', 'is four digits, which the controller would read as a password.', 0);
  }

  const text = preferGsm7((password === null ? commands : [password, ...commands]).join('.'));
  const { alphabet, units, parts } = measureText(text);
  if (parts === 1) return text;
  const limit = alphabet === 'gsm7' ? '160' : '70 when a letter is outside the GSM alphabet';
  throw new SmrError('more-than-one-sms', `The message takes ${units} characters, and one SMS holds ${limit}.`);
}
