import { displayText } from '../../../../libs/alpha2';
import { fieldInfoOf, parseField } from '../../../profiles/screens/field-value';
import type { Complain } from '../../../profiles/sections/section';
import type { ScreenFormat } from '../../device-family';
import { DisplayMatcher, spanOf } from './display-matcher';
import { type DisplayScreen, screenSchema } from './screen.schema';

/** A screen is an example of the display, in which the cells of each field are marked. */
export const displayScreens: ScreenFormat<DisplayScreen> = {
  schema: screenSchema,
  check: checkScreens,
  fieldsOf: ({ fields }) => Object.entries(fields).map(([name, field]) => fieldInfoOf(name, field)),
  matcherOf: (screens) => new DisplayMatcher(screens),
};

function checkScreens(screens: DisplayScreen[], complain: Complain): void {
  const matcher = new DisplayMatcher(screens);
  screens.forEach((screen, index) => {
    checkFields(screen, (path, message) => complain(['screens', index, 'fields', ...path], message));
    const rival = matcher.rivalOf(screen);
    if (rival !== undefined) {
      const remedy = 'Leave a cell in which they differ outside the fields, or give an example that only this one fits';
      complain(['screens', index, 'example'], `cannot be told apart from the screen "${rival}". ${remedy}`);
    }
  });
}

function checkFields({ example, fields }: DisplayScreen, complain: Complain): void {
  const text = displayText(example);
  const owners: (string | undefined)[] = Array.from(text, () => undefined);
  for (const [name, field] of Object.entries(fields)) {
    const [start, end] = spanOf(field);
    const overlapped = owners.slice(start, end).find(Boolean);
    owners.fill(name, start, end);
    const { problem } = parseField(field, text.slice(start, end));
    if (overlapped) complain([name, 'columns'], `overlap the field "${overlapped}"`);
    else if (problem) complain([name], `cannot be read in the example: ${problem}`);
  }
  const isCatchAll = owners.every((name, cell) => (name ? fields[name]?.type === 'text' : text[cell] === ' '));
  if (isCatchAll && owners.some(Boolean)) {
    complain([], 'leave no fixed text, so that a fault nobody foresaw would pass as this screen');
  }
}
