import { SITE_KINDS } from '../../devices/device-families';
import type { IncomingMessage } from '../../messages/inbox/incoming-message';
import { PRIORITIES } from '../../platform/priority';
import { digestOf } from '../../platform/secrets/secrets';
import { inputOf, rulesMet } from '../../profiles/conditions';
import type { Profile } from '../../profiles/profiles.service';
import type { Decoders } from '../../telemetry/decoders';
import type { Content } from '../../telemetry/observation';
import type { Occurrence } from '../alarm-set';

const LONGEST_EXCERPT = 60;

/** A message that nothing recognises may be a fault that nobody foresaw. `rows` are given if it is a display. */
export function unrecognisedAlarm(message: IncomingMessage, rows?: string[]): Occurrence {
  const text = message.body ?? message.text;
  // In the text, a display's rows follow each other without a blank.
  const letters = Array.from(wordsOf(rows?.join(' ') ?? text));
  const excerpt = letters.slice(0, LONGEST_EXCERPT).join('') + (letters.length > LONGEST_EXCERPT ? '…' : '');
  return {
    siteId: message.site?.id ?? null,
    // The key depends on the text, so that a second, different fault does not hide behind the first.
    key: `unrecognised:${digestOf(wordsOf(text).replaceAll(' ', '')).slice(0, 16)}`,
    name: ['Unrecognised message', excerpt].filter(Boolean).join(': '),
    priority: 'high',
    ends: 'on-acknowledgement',
    detail: message.problem ?? undefined,
    text,
    messageId: message.id,
    at: message.at,
  };
}

/** A fault from a number that no site has: most likely a site with a new SIM, or one that nobody has added. */
export function strangerAlarm(
  message: IncomingMessage,
  profiles: Profile[],
  decoders: Pick<Decoders, 'decode'>,
): Occurrence | undefined {
  const { id, from, at } = message;
  const text = message.body ?? message.text;
  const found = [
    ...profiles.flatMap((profile) => {
      const content = decoders.decode(profile.kind, text, profile);
      return rulesMet(profile.alarms, content?.values ?? [], content?.display?.screens);
    }),
    // Inputs are alarms even without a profile. They get their default names, since the site's profile is unknown.
    ...SITE_KINDS.flatMap((kind) => raisedInputsIn(decoders.decode(kind, text))),
  ];
  const priority = PRIORITIES.find((candidate) => found.some((fault) => fault.priority === candidate));
  if (!priority) return undefined;
  const names = [...new Set(found.map(({ name }) => name))].slice(0, 5).join(', ');
  return {
    // It belongs to no site, so that a stranger cannot set off an automation rule and move machinery.
    siteId: null,
    key: `stranger:${from}:${names}`,
    name: `Alarm message from the unknown number ${from}`,
    priority,
    ends: 'on-acknowledgement',
    detail: `It reads as: ${names}. If this is a site's number, enter it there.`,
    text,
    messageId: id,
    at,
  };
}

function wordsOf(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
}

function raisedInputsIn(content: Content | undefined): Pick<Occurrence, 'name' | 'priority'>[] {
  return [...(content?.inputs ?? [])].flatMap(([input, on]) => (on ? [inputOf([], input)] : []));
}
