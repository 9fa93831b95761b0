import { toDisplay } from '../../../../../libs/alpha2/display';
import type { ProfileDocument, Rule } from '../../../features/profiles/stored-profile';
import type { Priority } from '../../../kit';
import { fieldTitleOf, type ScreenDraft, screenOf } from './screen-draft';

export interface Lesson extends ScreenDraft {
  isAlarm: boolean;
  alarmName: string;
  clearedBy: string[];
  priority: Priority;
  intoNew: boolean;
  profileName: string;
}

const MOST_DIFFERING_CELLS = 12;

/** A name from the first row, which is usually a heading. It gets a number if the name is taken. */
export function nameFor(rows: string[], taken: string[]): string {
  const heading = rows.map((row) => row.trim().toLowerCase().replace(/ +/g, ' ')).find(Boolean) ?? 'screen';
  const words = /^\p{L}+(?: \p{L}+)*/u.exec(heading)?.[0] ?? heading;
  let name = words;
  for (let number = 2; taken.includes(name); number++) name = `${words} ${number}`;
  return name;
}

/** The displays among these texts that differ from `rows` in only a few cells. */
export function displaysLike(rows: string[], texts: string[]): string[][] {
  const cells = rows.join('');
  return texts.flatMap((text) => {
    const other = toDisplay(text);
    const differing =
      other
        ?.join('')
        .split('')
        .filter((character, cell) => character !== cells[cell]).length ?? 0;
    return other && differing > 0 && differing <= MOST_DIFFERING_CELLS ? [other] : [];
  });
}

/** The profile with the lesson in it. A new one starts as a copy, so that the site loses nothing. */
export function taught(profile: ProfileDocument | undefined, lesson: Lesson): ProfileDocument {
  const { name: screen, priority, clearedBy } = lesson;
  const limits = lesson.fields
    .filter(({ type }) => type === 'number')
    .flatMap((field) =>
      (['below', 'above'] as const).flatMap((type): Rule[] => {
        const limit = field[type];
        const name = `${fieldTitleOf(field)} ${type === 'above' ? 'high' : 'low'}`;
        return limit === null ? [] : [{ type, name, field: field.name, limit, priority }];
      }),
    );
  const onScreen: Rule[] = lesson.isAlarm
    ? [{ type: 'screen', name: lesson.alarmName, screen, clearedBy, priority }]
    : [];
  return {
    ...profile,
    kind: 'alpha2',
    name: profile && !lesson.intoNew ? profile.name : lesson.profileName,
    screens: [...(profile?.screens ?? []), screenOf(lesson)],
    alarms: [...(profile?.alarms ?? []), ...onScreen, ...limits],
  };
}
