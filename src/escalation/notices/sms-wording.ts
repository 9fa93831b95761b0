import { measureText } from '../../../libs/gsm';
import { localTime } from '../../platform/local-time';
import {
  describesFault,
  headingOf,
  MAY_BE_OVER,
  type NoticeContent,
  shorten,
  siteNameOf,
  tallyOf,
  titleOf,
} from './notice-content';

const MOST_PARTS = 3;

/** Starts with our name, so that it never has the form of a command. The code is never cut off. */
export function wordSms(bundle: NoticeContent[], timeZone: string, code: string | null): string {
  const closing = code === null ? '' : `\nReply ${code} to acknowledge.`;
  const [first] = bundle;
  // One letter outside the GSM alphabet would more than halve what an SMS holds.
  const whole = (body: string): string => `Sitewire: ${body.replaceAll('…', '...')}${closing}`;
  const longestFitting = (most: number, body: (size: number) => string): string => {
    let size = most;
    while (size > 1 && measureText(whole(body(size))).parts > MOST_PARTS) size = Math.floor(size * 0.8);
    return whole(body(size));
  };

  if (first && bundle.length === 1) {
    const { alarm, kind } = first;
    const time = kind === 'alarm' ? ` at ${localTime(alarm.occurredAt, timeZone, 'HH:mm')}` : '';
    const detail = describesFault(first) && alarm.detail ? `. ${alarm.detail}` : '';
    return longestFitting(260, (size) => shorten(`${headingOf(first)}${time}. ${titleOf(first)}${detail}`, size));
  }
  const lines = [...new Set(bundle.map(lineOf))];
  return longestFitting(Math.min(lines.length, 12), (size) => {
    const rest = lines.length > size ? [`and ${lines.length - size} more`] : [];
    return [tallyOf(bundle), ...lines.slice(0, size), ...rest].join('\n');
  });
}

function lineOf(notice: NoticeContent): string {
  const line = `${shorten(siteNameOf(notice), 30)}: ${shorten(notice.alarm.name, 40)}`;
  if (notice.kind === 'alarm' && notice.alarm.doubt === 'late-fault') return `${line} (${MAY_BE_OVER})`;
  return notice.kind === 'alarm' ? line : `${line} (${notice.kind})`;
}
