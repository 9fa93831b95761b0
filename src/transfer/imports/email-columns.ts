import { type Column, mostly, sampleOf, columnTitle } from './columns';

const ADDRESS = /[^\s@]@[^\s@.]+\.\p{L}/u;

/**
 * Gives the field `email` to the columns that hold the addresses, by their headings and their content.
 * Where that is ambiguous, it returns the error message.
 */
export function findEmailColumns(candidates: Column[]): string | undefined {
  const own = candidates.filter(({ topics }) => !topics.has('otherPerson'));
  const headed = own.filter(({ meaning }) => meaning?.field === 'email' && !meaning.vague);
  const filled = headed.filter(({ sample }) => sample.length > 0);
  const hinted = own.filter(
    (column) => column.topics.has('email') && sampleOf(column).some((cell) => cell.includes('@')),
  );
  const byContent = own.filter((column) => mostly(sampleOf(column), (cell) => ADDRESS.test(cell)));
  const named = [...new Set([...filled, ...hinted])];
  const found = [named, byContent, headed].find((list) => list.length > 0) ?? [];
  for (const column of found) column.field = 'email';
  for (const column of byContent) {
    if (!found.includes(column)) column.remark = `${columnTitle(column)} is left out: it holds e-mail addresses too.`;
  }
  // "E-mail 2" is used where "E-mail" is empty. If two columns fit equally well, the user must choose.
  const equals = found === named ? filled : found;
  if (equals.length > 1) {
    return `Columns ${equals.map(({ letter }) => letter).join(' and ')} each look like "E-mail". Choose one.`;
  }
  for (const column of found.filter((each) => !headed.includes(each))) {
    column.remark = `${columnTitle(column)} was taken for "E-mail" by its content. Check that.`;
  }
  return undefined;
}
