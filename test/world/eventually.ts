import { setTimeout as pause } from 'node:timers/promises';

/** Repeats a check until it no longer throws. The limit only ends a failing test; it measures nothing. */
export async function eventually<Result>(check: () => Result | Promise<Result>, limitMs = 20_000): Promise<Result> {
  const end = Date.now() + limitMs;
  for (let wait = 5; ; wait = Math.min(wait * 1.5, 100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > end) throw error;
    }
    await pause(wait);
  }
}

/**
 * Whether the item has each named property, with an equal value or one that matches the given pattern.
 * Wanting `undefined` is an error, since that value usually comes from a misspelt name in the test.
 */
export function fits(item: object, wanted: object) {
  const entries = Object.entries(wanted);
  const unset = entries.find(([, value]) => value === undefined);
  if (unset) throw new Error(`The test expects "${unset[0]}" to be undefined. Is a name misspelt?`);
  return entries.every(([key, value]) => {
    const found: unknown = Reflect.get(item, key);
    return value instanceof RegExp
      ? found !== undefined && found !== null && value.test(String(found))
      : found === value;
  });
}
