import { displayOf } from '../../devices/device-families';
import { localTime } from '../../platform/local-time';
import { escapeHtml } from '../../platform/text';
import {
  describesFault,
  headingOf,
  isAlarm,
  type NoticeContent,
  shorten,
  siteNameOf,
  tallyOf,
  titleOf,
} from './notice-content';

interface MailSetting {
  timeZone: string;
  publicUrl: string;
  /** Where its alarms are acknowledged. */
  link: string;
}

interface MailContent {
  subject: string;
  text: string;
  html: string;
}

/** A piece of a mail in both forms. */
type Block = Omit<MailContent, 'subject'>;

/** Somebody who answers "on my way" must not believe that this has acknowledged the alarm. */
export const REPLIES_ARE_NOT_READ = 'Replies to this mail are not read.';

const DISPLAY_STYLE =
  'display:inline-block;margin:0;padding:8px 12px;border:2px solid #444;background:#dfe6d4;color:#111;font:18px/1.3 monospace';
const BUTTON_STYLE = 'display:inline-block;padding:10px 18px;background:#24415f;color:#fff;text-decoration:none';

export function wordMail(bundle: NoticeContent[], { timeZone, publicUrl, link }: MailSetting): MailContent {
  const alarms = new Set(bundle.filter(isAlarm).map(({ alarm }) => alarm.id)).size;
  const howToAcknowledge =
    alarms > 0 ? 'To acknowledge, use the link above or the console.' : 'To acknowledge an alarm, use the console.';
  const blocks = [
    ...(bundle.length > 1
      ? [paragraph([`Much is happening at once, so notices are bundled: ${tallyOf(bundle)}.`])]
      : []),
    ...(alarms > 1 ? [anchor(`Acknowledge these ${alarms} alarms`, link, BUTTON_STYLE)] : []),
    ...bundle.flatMap((notice) => blocksOf(notice, timeZone)),
    ...(alarms === 1 ? [anchor('Acknowledge', link, BUTTON_STYLE)] : []),
    anchor('Open the console', `${publicUrl}/alarms`),
    paragraph([`${REPLIES_ARE_NOT_READ} ${howToAcknowledge}`]),
  ];
  return {
    subject: subjectOf(bundle),
    text: `${blocks.map(({ text }) => text).join('\n\n')}\n`,
    html: `<!doctype html><html lang="en"><body style="font-family:sans-serif">\n${blocks.map(({ html }) => html).join('\n')}\n</body></html>`,
  };
}

/** The part that changes is in square brackets, because mail programs ignore those in threading (RFC 5256 §2.1). */
function subjectOf(bundle: NoticeContent[]): string {
  const [first] = bundle;
  if (first && bundle.length === 1) return `[${headingOf({ ...first, actor: null })}] ${titleOf(first)}`;
  return `${tallyOf(bundle)}: ${shorten([...new Set(bundle.map(siteNameOf))].join(', '), 150)}`;
}

function blocksOf(notice: NoticeContent, timeZone: string): Block[] {
  const { alarm, kind, site } = notice;
  const facts = [
    headingOf(notice),
    describesFault(notice) && alarm.detail,
    kind === 'reminder' && alarm.acknowledgedBy && `It still stands. ${alarm.acknowledgedBy} has acknowledged it.`,
    kind === 'reminder' && (alarm.ends === 'by-hand' || alarm.doubt) && 'If it is over, clear it in the console.',
    kind === 'alarm' && alarm.unansweredAt && 'It still stands, and nobody has answered.',
    `Occurred ${localTime(alarm.occurredAt, timeZone)}`,
    kind === 'cleared' && alarm.clearedAt && `Cleared ${localTime(alarm.clearedAt, timeZone)}`,
    kind === 'shelved' && alarm.shelvedUntil && `Shelved until ${localTime(alarm.shelvedUntil, timeZone)}`,
  ].filter((fact) => typeof fact === 'string');
  const summary = paragraph(facts, titleOf(notice));
  if (!describesFault(notice) || !alarm.text) return [summary];
  const rows = displayOf(site?.kind)?.toRows(alarm.text);
  return [summary, rows ? display(rows) : quotation(alarm.text)];
}

function paragraph(lines: string[], title?: string): Block {
  const bold = title === undefined ? [] : [`<strong>${escapeHtml(title)}</strong>`];
  return {
    text: [title ?? [], lines].flat().join('\n'),
    html: `<p>${[...bold, ...lines.map(escapeHtml)].join('<br>')}</p>`,
  };
}

function display(rows: string[]): Block {
  const edge = `+${'-'.repeat(rows[0]?.length ?? 0)}+`;
  return {
    text: [edge, ...rows.map((row) => `|${row}|`), edge].join('\n'),
    html: `<div><pre style="${DISPLAY_STYLE}">${escapeHtml(rows.join('\n'))}</pre></div>`,
  };
}

function quotation(whole: string): Block {
  const text = Array.from(whole).slice(0, 2000).join('');
  return { text: text.replace(/^/gm, '> '), html: `<pre style="white-space:pre-wrap">${escapeHtml(text)}</pre>` };
}

function anchor(label: string, url: string, style = ''): Block {
  return { text: `${label}: ${url}`, html: `<p><a href="${escapeHtml(url)}" style="${style}">${label}</a></p>` };
}
