import { describeHolders, portHolders } from '../../link';
import { SECOND } from '../../time';
import { dropDtr } from '../at/hang-up-sequence';
import { endUnnoticedCall } from '../calls/hang-up';
import type { AtCommands } from '../commands';
import { ModemError, NO_ANSWER_REMEDY } from '../errors';
import type { ModemKind } from '../presets/presets';

/** Answered even by a modem whose result codes are off or numeric. */
export const RESULTS_ON = 'ATQ0V1';
export const RESTART_COMMAND = 'AT+CFUN=1,1';

/** Gets a modem in any state to answer. Tries ESC, a hang-up, DTR and a restart, in that order. */
export async function wake(at: AtCommands, kind: ModemKind): Promise<void> {
  const remedies: [remedy: () => unknown, tries: number][] = [
    [() => at.channel.cancelPrompt(), 2],
    [() => at.channel.callGuard.hangUp(1), 1],
    [() => pulseDtr(at), 2],
    [() => at.channel.attempt(kind === 'gsm' ? RESTART_COMMAND : 'ATZ'), 8],
  ];
  for (const [remedy, tries] of remedies) {
    await remedy();
    if (await modemAnswers(at, tries)) return endUnnoticedCall(at);
  }
  throw await noAnswerError(at.channel.link.name);
}

export async function modemAnswers(at: AtCommands, tries: number): Promise<boolean> {
  for (let left = tries; left > 0; left -= 1) {
    at.ending.throwIfAborted();
    const reply = await at.channel.attempt(RESULTS_ON, SECOND);
    at.channel.markOutOfSync();
    if (reply) return true;
  }
  return false;
}

/** Resolves to false where the link has no DTR line. */
export function pulseDtr({ channel, clock }: AtCommands): Promise<boolean> {
  return dropDtr(channel.link, clock, channel.trace);
}

/** Another program on the same port takes the answers away. The port's lock does not stop one that runs as root. */
export async function noAnswerError(name: string): Promise<ModemError> {
  const holders = name.startsWith('/') ? describeHolders(await portHolders(name)) : '';
  const hint = holders && ` The port is also open in ${holders}: stop that program if it takes the answers.`;
  return new ModemError('no-answer', `The modem on ${name} does not answer`, NO_ANSWER_REMEDY + hint);
}
