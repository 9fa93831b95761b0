import { buildSmr, foldLetters, type SmrBlock, SmrError, WORD_MAX, WORD_MIN, wordLimits } from '../../../libs/alpha2';
import { type ProfileCommand, TEXT_KEYS } from '../../profiles/sections/commands.schema';
import type { Complain } from '../../profiles/sections/section';

/** The commands that have SMR texts, as the controller's blocks. */
export function smrBlocksOf(commands: ProfileCommand[]): SmrBlock[] {
  return commands.flatMap(({ name, on, off, text, min, max }): SmrBlock[] => {
    if (text) return [{ name, text, min, max }];
    return on || off ? [{ name, on, off }] : [];
  });
}

/** Refuses the texts and limits that the controller would misread. */
export function checkSmrTexts(commands: ProfileCommand[], complain: Complain): void {
  const seen = new Set<string>();
  commands.forEach((command, index) => {
    const refuse = (key: string, message: string): void => complain(['commands', index, key], message);
    for (const key of command.text ? (['min', 'max'] as const) : []) {
      const limit = command[key] ?? 0;
      if (!Number.isInteger(limit) || limit < WORD_MIN || limit > WORD_MAX) {
        refuse(key, `must be a whole number from ${WORD_MIN} to ${WORD_MAX}`);
      }
    }
    for (const key of TEXT_KEYS) {
      const text = command[key];
      if (text === undefined) continue;
      const problem = textProblem(command, key);
      if (problem) refuse(key, problem);
      else if (seen.has(foldLetters(text))) refuse(key, `"${text}" is used twice`);
      seen.add(foldLetters(text));
    }
  });
}

function textProblem(command: ProfileCommand, key: (typeof TEXT_KEYS)[number]): string | undefined {
  const text = command[key] ?? '';
  const values = key === 'text' ? Object.values(wordLimits({ ...command, text })) : [];
  const examples = key === 'text' ? values.map((value) => `${text}=${Math.trunc(value)}`) : [text];
  try {
    for (const example of examples) buildSmr({ commands: [example] });
    return undefined;
  } catch (error) {
    if (error instanceof SmrError) return error.message.replace(/^Command 1 |\.$/g, '');
    throw error;
  }
}
