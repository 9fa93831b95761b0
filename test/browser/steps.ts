import { readFileSync } from 'node:fs';
import type Axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';
import { eventually } from '../world';

/** In the page, once `AXE_SOURCE` has run there. */
declare const axe: typeof Axe;
const AXE_SOURCE = readFileSync(require.resolve('axe-core/axe.min.js'), 'utf8');

export const PHONE = { width: 360, height: 740 };

export function button(within: Page | Locator, name: string | RegExp) {
  return within.getByRole('button', { name, exact: true });
}

export function row(page: Page, text: string | RegExp) {
  return page.getByRole('row').filter({ hasText: text });
}

export async function expectText(locator: Locator, text: string | RegExp) {
  await locator.filter({ hasText: text }).first().waitFor();
}

export function expectNone(locator: Locator) {
  return eventually(async () => expect(await locator.allInnerTexts()).toEqual([]));
}

/** Fills fields by their labels, and presses a button. */
export async function submitForm(form: Page | Locator, submit: string, fields: Record<string, string> = {}) {
  for (const [label, value] of Object.entries(fields)) {
    const field = form.getByLabel(label, { exact: true });
    if (await field.evaluate(({ tagName }) => tagName === 'SELECT')) await field.selectOption({ label: value });
    else await field.fill(value);
  }
  await button(form, submit).click();
}

export function submitDialog(page: Page, submit: string, fields?: Record<string, string>) {
  return submitForm(page.getByRole('dialog').last(), submit, fields);
}

/** The server carries the next such request out, and the browser never hears of it. */
export function loseNextAnswer(page: Page, path: string) {
  return page.route(`**${path}`, (route) => route.fetch().then(() => route.abort()), { times: 1 });
}

/** Runs axe in light and in dark, and checks that nothing scrolls sideways on a phone. */
export async function expectAccessible(page: Page) {
  if (await page.evaluate(() => typeof axe === 'undefined')) await page.evaluate(AXE_SOURCE);
  const size = page.viewportSize()!;
  const found: string[] = [];
  for (const [colorScheme, viewport] of [
    ['light', size],
    ['dark', PHONE],
  ] as const) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    const violations = await page.evaluate(
      async () => (await axe.run({ preload: false, resultTypes: ['violations'] })).violations,
    );
    found.push(...violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${colorScheme}: ${id}: ${html}`)));
  }
  const scrolling = await page
    .locator('html, dialog')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => `${box.tagName} scrolls sideways`),
    );
  expect({ at: page.url(), found: [...found, ...scrolling] }).toEqual({ at: page.url(), found: [] });
  await page.setViewportSize(size);
}
