import { MINUTE, SECOND } from '../../../libs/time';
import type { AlarmSigns, DeviceFault } from '../link-protocol';

/** A message and its repeats. Times are in ms since 1970. */
interface HeardMessage {
  content: string;
  firstAt: number;
  lastAt: number;
}

/** What a site has sent unasked. It is JSON, and is kept in the device's memory. */
export interface UnaskedLog {
  /** No poll has checked these yet. */
  waiting: HeardMessage[];
  /** The device's own alarm, which it repeats while the cause is present. It has only one at a time. */
  explained?: HeardMessage;
  /** These have raised an alarm. */
  reported: HeardMessage[];
  /** When one message is expected, because a poll has found a change before the device could send it. */
  expected?: { from: number; until: number };
}

/** The most messages in each list. That is more than a device has inputs. */
const MOST_KEPT = 40;
/** A device sends its message within this time after a change, which is a few of its working cycles. */
const MESSAGE_FOLLOWS_WITHIN = 15 * SECOND;
/** A device repeats a message every few seconds, or in call after call. After a longer pause it is news again. */
const LONGEST_PAUSE_IN_REPEATS = 5 * MINUTE;
const MOST_QUOTED = 3;

export const emptyLog = (): UnaskedLog => ({ waiting: [], reported: [] });

export function noteMessage(log: UnaskedLog, content: string, at: number): void {
  const earlier = log.waiting.find((heard) => heard.content === content);
  if (earlier) earlier.lastAt = at;
  else if (log.waiting.length < MOST_KEPT) log.waiting.push({ content, firstAt: at, lastAt: at });
}

/**
 * Decides on the messages that had come by `heardBy`, and gives the alarm for those that nothing explains. Each change
 * that the poll has found explains one new message. `signs` are missing if the poll did not get that far.
 */
export function judgeMessages(
  log: UnaskedLog,
  signs: AlarmSigns | undefined,
  { heardBy, now }: { heardBy: number; now: number },
): DeviceFault | undefined {
  const due = log.waiting.filter(({ firstAt }) => firstAt <= heardBy);
  log.waiting = log.waiting.filter(({ firstAt }) => firstAt > heardBy);
  if (signs && !signs.alarmStands && signs.changes === 0) log.explained = undefined;

  const repeatsIn = (list: HeardMessage[]): HeardMessage[] =>
    due.filter((heard) => list.some((earlier) => isRepeat(heard, earlier)));
  const [explained, reported] = [repeatsIn(log.explained ? [log.explained] : []), repeatsIn(log.reported)];
  const news = due.filter((heard) => !explained.includes(heard) && !reported.includes(heard));
  const isExplained = matchChanges(log, news, signs, now);
  (isExplained ? explained : reported).push(...news);

  // Only the latest counts as explained. If an older one is still repeated, the next poll raises an alarm for it.
  log.explained = explained.toSorted((one, other) => one.lastAt - other.lastAt).at(-1) ?? log.explained;
  const notHeard = ({ content }: HeardMessage): boolean => !due.some((heard) => heard.content === content);
  log.reported = [...log.reported.filter(notHeard), ...reported].slice(-MOST_KEPT);
  return isExplained ? undefined : faultOf(news, signs !== undefined);
}

/** Whether there is a change for each new message. If not, any could be the unexplained one, so all are reported. */
function matchChanges(log: UnaskedLog, news: HeardMessage[], signs: AlarmSigns | undefined, now: number): boolean {
  const { changes = 0, messageMayFollow = false } = signs ?? {};
  if (news.length === 0) {
    const until = now + (messageMayFollow ? MESSAGE_FOLLOWS_WITHIN : 0);
    if (changes > 0) log.expected = { from: now - LONGEST_PAUSE_IN_REPEATS, until };
    return true;
  }
  const { expected } = log;
  log.expected = undefined;
  const wasExpected = expected && news.every(({ firstAt }) => firstAt >= expected.from && firstAt <= expected.until);
  return news.length <= changes + (wasExpected ? 1 : 0);
}

function isRepeat(heard: HeardMessage, earlier: HeardMessage): boolean {
  return heard.content === earlier.content && Math.abs(heard.firstAt - earlier.lastAt) <= LONGEST_PAUSE_IN_REPEATS;
}

function faultOf(messages: HeardMessage[], wasPolled: boolean): DeviceFault {
  const why = wasPolled
    ? 'No change of its inputs explains it, so it may be the urgent message of an instrument at the site.'
    : 'Its inputs could not be read afterwards.';
  const quoted = messages.slice(0, MOST_QUOTED).map(({ content }) => content);
  return {
    key: 'unasked-message',
    name: 'Unexplained message from the site',
    priority: 'high',
    detail: `The device has sent a message by itself, as it does on an alarm. ${why} Its data: ${quoted.join('; ')}.`,
  };
}
