import type { Link } from '../../link';
import { SECOND } from '../../time';
import { isConnect } from '../at/lines';
import { unlessSilent } from '../at/reply';
import { type AtCommands, refusal } from '../commands';
import { CallError, failureOf } from './call-error';
import { CallLink } from './call-link';
import { endUnnoticedCall, hangUp } from './hang-up';

export interface DataCallOptions {
  /** How long to wait for CONNECT. Default 60 s. */
  timeoutMs?: number;
  /** Gives up dialling, or ends the call. */
  signal?: AbortSignal;
}

/** Runs a data call from `ATD` or `ATA` to the hang-up, handing out its link in between. */
export async function holdDataCall(
  at: AtCommands,
  command: string,
  options: DataCallOptions & { name: string; onConnect: (link: Link) => void },
): Promise<void> {
  const { channel } = at;
  const signal = AbortSignal.any(options.signal ? [at.ending, options.signal] : [at.ending]);
  let release = (): void => undefined;
  const link = new CallLink(options.name, channel.link, at.clock, new Promise((resolve) => (release = resolve)));
  channel.callGuard.suspectCall();
  const reply = await unlessSilent(
    channel.ask(command, { timeoutMs: options.timeoutMs ?? 60 * SECOND, signal, onData: (bytes) => link.feed(bytes) }),
  );
  if (!reply) {
    await hangUp(at);
    throw signal.aborted ? new CallError('refused', 'it was cancelled') : new CallError('no-answer');
  }
  if (!isConnect(reply.result)) {
    const failure = failureOf(reply.result);
    await (reply.ok ? hangUp(at) : endUnnoticedCall(at));
    throw failure ? new CallError(failure) : new CallError('refused', refusal(command.slice(0, 3), reply).message);
  }

  const interrupt = (): void => link.end(channel.failure ?? new Error('The call was cancelled'));
  signal.addEventListener('abort', interrupt);
  link.open();
  options.onConnect(link);
  if (signal.aborted) interrupt();
  await link.over;
  signal.removeEventListener('abort', interrupt);
  await channel.hangUp(link.unread).finally(release);
}
