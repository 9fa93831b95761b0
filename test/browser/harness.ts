import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Browser, type BrowserContextOptions, chromium, type Page } from 'playwright-core';
import type { Role } from '../../src/platform/http';
import type { World } from '../world';
import { findChromium, NO_CHROMIUM } from './chromium';
import { expectNone } from './steps';

export const PASSWORD = 'four plain words together';
const DESKTOP = { width: 1360, height: 860 };

const UNWANTED_FEATURES = [
  // For each new window, these start processes that no test uses. They cost more than the console's own page.
  ...['WebUIOmniboxPopup', 'WebUIOmniboxAimPopup', 'SpareRendererForSitePerProcess'],
  // This list replaces Playwright's own, so it repeats those that make tests unreliable or ask servers on the internet.
  ...['AvoidUnnecessaryBeforeUnloadCheckSync', 'DestroyProfileOnBrowserClose', 'PaintHolding', 'HttpsUpgrades'],
  ...['HttpsFirstBalancedModeAutoEnable', 'LensOverlay', 'MediaRouter', 'OptimizationHints'],
  ...['NetworkTimeServiceQuerying', 'AimEnabled', 'PreconnectToSearch'],
];

const executablePath = findChromium();
const skips = !executablePath && process.env.SITEWIRE_REQUIRE_TOOLS !== '1';
// Past Jest's console, which a quiet reporter hides.
if (skips) process.stderr.write(`Browser tests SKIPPED: ${NO_CHROMIUM}.\n`);

let browser: Promise<Browser> | undefined;
const complaints: string[] = [];

export function browserTest(name: string, body: () => Promise<void>) {
  const run = async () => {
    complaints.length = 0;
    try {
      await body();
    } finally {
      // Before the world ends, or the pages would complain of losing their server.
      for (const context of (await browser)?.contexts() ?? []) await context.close();
    }
    expect(complaints).toEqual([]);
  };
  (skips ? test.skip : test)(name, run, 600_000);
}

afterAll(async () => (await browser)?.close());

function launch() {
  if (!executablePath) throw new Error(`SITEWIRE_REQUIRE_TOOLS is set, but ${NO_CHROMIUM}.`);
  if (!existsSync(join(__dirname, '../../dist/console/index.html'))) throw new Error('Run `npm run build` first.');
  const args = [
    '--disable-background-networking',
    '--no-proxy-server',
    '--disable-gpu',
    // Two processes fewer, and no optimising of code that runs only a few times.
    '--in-process-gpu',
    '--enable-features=NetworkServiceInProcess2',
    '--js-flags=--max-optimized-bytecode-size=0',
    `--disable-features=${UNWANTED_FEATURES.join(',')}`,
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
  ];
  return (browser ??= chromium.launch({ executablePath, args }));
}

export interface PageOptions extends BrowserContextOptions {
  /** Errors in the browser's console that the test brings about, such as /status of 400/. */
  expectedErrors?: RegExp;
}

/** A browser that is not logged in. Any error in its console, and so any CSP violation, fails the test. */
export async function newPage(world: World, { expectedErrors, ...options }: PageOptions = {}) {
  const context = await (
    await launch()
  ).newContext({
    baseURL: world.server.url,
    viewport: DESKTOP,
    locale: 'en-GB',
    timezoneId: 'Europe/Berlin',
    ...options,
  });
  context.setDefaultTimeout(30_000);
  const page = await context.newPage();
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => {
    const line = `${message.text()} at ${message.location().url}`;
    // That is how the page learns that it must ask for a login.
    const asksForLogin = /status of 401.*\/api\/v1\/session$/.test(line);
    if (message.type() === 'error' && !asksForLogin && !expectedErrors?.test(line)) complaints.push(line);
  });
  return page;
}

/** A browser in which `<role>@example.org` is logged in, at `path`. */
export async function openAs(world: World, role: Role, path: string, options?: PageOptions) {
  const page = await newPage(world, options);
  const email = `${role}@example.org`;
  const known = (await world.api.items('/users')).find((user) => user.email === email);
  const { id } = known ?? (await world.api.post('/users', { email, name: `The ${role}`, role }));
  const { url } = await world.api.post(`/users/${id}/password-link`);
  const data = { token: new URL(url).hash.slice(1), password: PASSWORD };
  expect((await page.request.post('/api/v1/session/from-link', { data })).ok()).toBe(true);
  await visit(page, path);
  return page;
}

/** Goes to a page and waits until it has drawn its data. */
export async function visit(page: Page, path: string) {
  await page.goto(path);
  await untilDrawn(page);
}

/** Like `visit`, but as a link in the console does it: without loading the console again, which is much quicker. */
export async function moveTo(page: Page, path: string) {
  const notFound = page.getByRole('heading', { level: 1, name: 'Not found' });
  const go = (to: string) =>
    page.evaluate((url) => {
      history.pushState(null, '', url);
      dispatchEvent(new PopStateEvent('popstate'));
    }, to);
  // By way of a page that does not exist, so that the old page cannot be mistaken for the new one.
  await go('/no-such-page');
  await notFound.waitFor();
  await go(path);
  await notFound.waitFor({ state: 'detached' });
  await untilDrawn(page);
}

async function untilDrawn(page: Page) {
  await page.getByRole('heading', { level: 1 }).waitFor();
  await expectNone(page.getByText('Loading…'));
}
