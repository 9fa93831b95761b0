import { SECOND } from '../../time';
import { MODEM_CHECKS } from '../at/hang-up-sequence';
import type { AtCommands } from '../commands';

/**
 * A data call may be up that we do not know of, for example after a killed server or a damaged CONNECT. An OK may then
 * come from the far end. So this asks a question that only a modem answers, and hangs up if no answer comes.
 */
export async function endUnnoticedCall({ channel }: AtCommands): Promise<void> {
  if (!channel.callGuard.suspectsCall) return;
  // Twice, since the first answer can be a late one to an earlier command.
  for (let tries = 2; tries > 0; tries -= 1) {
    for (const { question, answer } of MODEM_CHECKS) {
      const reply = await channel.attempt(question);
      channel.markOutOfSync();
      if (!reply) break;
      if (reply.lines.some((line) => answer.test(line))) return channel.callGuard.clearSuspicion();
    }
  }
  await channel.hangUp();
}

/** Any character ends a dial in progress (V.250 §5.6.1). Some modems end a voice call only on `+CHUP`. */
export async function hangUp(at: AtCommands): Promise<void> {
  await at.channel.attempt('AT', SECOND);
  // The far end can connect in the very moment that we give up.
  await endUnnoticedCall(at);
  at.channel.markOutOfSync();
  await at.channel.ask('ATH', { timeoutMs: 20 * SECOND });
  await at.channel.ask('AT+CHUP', { timeoutMs: 20 * SECOND });
}
