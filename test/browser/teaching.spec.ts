import type { Page } from 'playwright-core';
import { exampleProfiles } from '../../src/profiles/examples';
import { newWorld } from '../world';
import { browserTest, openAs, visit } from './harness';
import { button, expectAccessible, expectNone, expectText, row, submitDialog } from './steps';

const cell = (page: Page, line: number, column: number) =>
  page.getByRole('gridcell', { name: `Row ${line}, column ${column}:` });

browserTest('a screen is taught from its alarm by dragging and by keys, and then read', async () => {
  const world = await newWorld();
  const site = await world.addSite();
  await site.shows('TANK', 'LEVEL  3.2 m', 'VALVE   OPEN');
  await site.shows('TANK', 'LEVEL 12.5 m', 'VALVE   OPEN');
  const page = await openAs(world, 'administrator', '/');
  await row(page, 'LEVEL 3.2').getByRole('link').first().click();
  await page.getByRole('link', { name: 'Teach this screen' }).click();
  await page.getByText('1 of 2 recognised').waitFor();

  await cell(page, 2, 10).dragTo(cell(page, 2, 6));
  await page.getByText('2 of 2 recognised').waitFor();
  await page.getByLabel('Alarm above').fill('10');
  await expectText(page.getByRole('listitem').filter({ hasText: 'level 12.5' }), 'Alarm: Level high');
  await page.getByRole('grid').focus();
  for (const key of ['ArrowDown', 'ArrowRight', ...Array(5).fill('Shift+ArrowRight'), 'Enter'])
    await page.keyboard.press(key);
  await page.getByLabel('States').fill('OPEN\nSHUT');
  await expectAccessible(page);
  await button(page, 'Save screen').click();
  await button(page, 'Apply to stored messages').click();
  await page.getByText('Done: 2 messages read, 2 recognised.').waitFor();

  const { profileId } = await world.api.get(`/sites/${site.id}`);
  expect((await world.api.get(`/profiles/${profileId}`)).screens[0].fields).toEqual({
    level: { row: 2, columns: [6, 10], type: 'number', unit: 'm' },
    valve: { row: 3, columns: [7, 12], type: 'state', states: ['OPEN', 'SHUT'] },
  });
  await site.shows('TANK', 'LEVEL 14.5 m', 'VALVE   SHUT');
  await world.expectAlarm({ siteId: site.id, name: 'Level high' });
  await page.getByRole('link', { name: 'Go to North well' }).click();
  await expectText(page.getByRole('definition'), '14.5 m');

  await page.getByRole('link', { name: 'Trends' }).click();
  await row(page, 'Valve: SHUT').waitFor();
  const plot = page.locator('.u-over');
  await plot.dragTo(plot, { sourcePosition: { x: 50, y: 50 }, targetPosition: { x: 200, y: 50 }, steps: 3 });
  await expectNone(row(page, 'Valve'));
  await button(page, 'Day').click();
  await row(page, 'Level: 14.5 m').waitFor();
});

browserTest('the profile form changes what was edited and nothing else', async () => {
  const world = await newWorld();
  const page = await openAs(world, 'administrator', '/profiles');
  for (const { name } of Object.values(exampleProfiles())) {
    await visit(page, '/profiles');
    await button(page, 'Add profile').click();
    await submitDialog(page, 'Add profile', { 'Start from': `Example: ${name}` });
    await page.getByLabel('Profile name').fill(`${name} 2`);
    const path = `/profiles/${Number(page.url().split('/').at(-1))}/document` as const;
    const before = await world.api.get(path);
    await button(page, 'Save profile').click();
    await page.getByText('The profile is saved.').waitFor();
    expect(await world.api.get(path)).toEqual({ ...before, name: `${name} 2` });
  }
});

browserTest(
  'a profile’s changes outlast a visit elsewhere, overwrite nobody’s unasked, and go out and in as a file',
  async () => {
    const world = await newWorld({ modem: false });
    const { pumpStation } = exampleProfiles();
    const { id } = await world.api.post('/profiles', pumpStation);
    const path = `/profiles/${id}`;
    const page = await openAs(world, 'administrator', path, { expectedErrors: /status of 409/ });
    const download = page.waitForEvent('download');
    await page.getByRole('link', { name: 'Export', exact: true }).click();
    const file = await (await download).path();
    const exported = await world.api.get(`${path}/document`);

    await page.getByLabel('Profile name').fill('Mine');
    await page.getByRole('link', { name: 'Alarms', exact: true }).click();
    await page.getByText('No open alarms').waitFor();
    await world.api.put(path, { ...pumpStation, name: 'Theirs' });
    await page.goBack();
    await button(page, 'Save profile').click();
    await expectText(page.getByRole('alert'), 'was changed after you opened it');
    expect(await world.api.get(path)).toMatchObject({ name: 'Theirs' });
    await button(page, 'Overwrite').click();
    await submitDialog(page, 'Overwrite');
    await page.getByRole('heading', { name: 'Mine' }).waitFor();

    await button(page, 'Import').click();
    await page.getByLabel('File', { exact: true }).setInputFiles(file);
    await submitDialog(page, 'Import');
    await page.getByRole('heading', { name: pumpStation.name }).waitFor();
    expect(await world.api.get(`${path}/document`)).toEqual(exported);
    await expectNone(page.getByText('Not saved yet'));
  },
);
