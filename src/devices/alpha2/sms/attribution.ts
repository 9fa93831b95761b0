import type { SmrReply } from '../../../../libs/alpha2';
import { SECOND } from '../../../../libs/time';

/** Time stamps are cut to the second, and our own clock is not perfect either. */
const ROUNDING = 2 * SECOND;

/** A message that has left, and to which no reply has been credited. */
export interface Unanswered {
  leftAt: Date;
  listenUntil: Date;
}

/** A message that has left and may still be answered. */
export interface Candidate {
  commandId: number;
  leftAt: Date;
  sharedReplies: SmrReply[];
  /** The command that it repeats word for word. */
  repeatOf: number | null;
}

export interface Reply {
  verdict: SmrReply;
  stampedAt: Date;
  /** How slow the service centre's clock is known to be. */
  lagMs: number;
}

/** `certain`: all of `among` had this outcome. `shared`: the reply is to one of them. `early`: perhaps to none. */
export interface Attribution<Item> {
  kind: 'certain' | 'shared' | 'early';
  among: Item[];
}

/**
 * The unanswered messages that a reply may be to, oldest first. The times decide only where that list begins: under a
 * wrong clock, an earlier message must never get the reply of a later one.
 */
export function listening<Item extends Unanswered>(messages: Item[], stampedAt: Date, receivedAt: Date): Item[] {
  const first = messages.findIndex(({ leftAt, listenUntil }) => leftAt <= receivedAt && stampedAt <= listenUntil);
  return first < 0 ? [] : messages.slice(first);
}

/**
 * Whom a reply answers, since it carries no reference. The candidates come oldest first; `plainTexts` went to the
 * site past the queue, and may be answered too. An early stamp rules out no candidate, since either clock may be wrong.
 */
export function attribute<Item extends Candidate>(among: Item[], reply: Reply, plainTexts = 0): Attribution<Item> {
  const leftLater = ({ leftAt }: Candidate): boolean =>
    leftAt.getTime() - reply.stampedAt.getTime() > ROUNDING + reply.lagMs;
  const [oldest] = among;
  const newest = among.at(-1);
  if (!oldest || !newest || among.every(leftLater)) return { kind: 'early', among };
  if (leftLater(newest)) return { kind: 'shared', among };

  const shared = among.flatMap(({ sharedReplies }) => sharedReplies);
  const messages = among.length + plainTexts;
  // With as many equal replies as messages, it does not matter which was to which.
  if (shared.every((verdict) => verdict === reply.verdict) && newest.sharedReplies.length + 1 >= messages) {
    return { kind: 'certain', among };
  }
  // Nor does it matter which of two equal messages was carried out.
  if (messages === 2 && newest.repeatOf === oldest.commandId && shared.length === 0 && reply.verdict === 'confirmed') {
    return { kind: 'certain', among: [newest] };
  }
  return { kind: 'shared', among };
}
