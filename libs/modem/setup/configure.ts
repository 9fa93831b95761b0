import { SECOND } from '../../time';
import { type AtCommands, refusal } from '../commands';
import type { ModemSettings } from '../options';
import { safeStages } from '../presets/init-string';
import type { StatusTracker } from '../status';
import { modemAnswers, noAnswerError } from './wake';

/** Sends the user's strings, then sets what the driver relies on, whatever they did. */
export async function configure(at: AtCommands, settings: ModemSettings, status: StatusTracker): Promise<void> {
  for (const stage of (settings.initStrings ?? []).flatMap(safeStages)) {
    if ('pauseMs' in stage) {
      await at.pause(stage.pauseMs);
      continue;
    }
    // ATZ can load a stored profile that turns the results off.
    const reply = await at.channel.attempt(stage.command, 3 * SECOND);
    if (reply && !reply.ok) status.recordError(refusal(stage.command, reply));
    if (!reply && !(await modemAnswers(at, 3))) throw await noAnswerError(at.channel.link.name);
  }
  at.channel.markOutOfSync();
  for (const command of ['ATE0', 'ATS0=0']) await at.ask(command);
  if (settings.kind === 'land-line') await at.firstAccepted(['AT+VCID=1', 'AT#CID=1']);
  else await at.ask('AT+CMEE=1');
}
