import { addContact } from '../escalation/people';
import { newWorld } from '../world';
import { browserTest, openAs } from './harness';
import { button, expectAccessible, expectNone, expectText, row, submitDialog } from './steps';

browserTest('a rota that leaves people out says so, and is mended by counting turns in shifts', async () => {
  const world = await newWorld({ modem: false });
  const contactIds: number[] = [];
  for (const name of ['Ann', 'Bob', 'Cem', 'Dan', 'Eva', 'Fay', 'Gus'])
    contactIds.push((await addContact(world, name)).id);
  const shifts = [{ days: [1, 2, 3, 4, 5], start: '09:00', end: '19:00', contactIds, turnDays: 1 }];
  const { id } = await world.api.post('/rotas', { name: 'Office', shifts });
  const page = await openAs(world, 'administrator', `/rotas/${id}`);
  await expectText(page.locator('section .notice'), /Fay and Gus never get a turn.*in shifts/);
  await expectAccessible(page);

  await button(page, 'Edit').click();
  await expectAccessible(page);
  await submitDialog(page, 'Save', { 'Count turns in': 'Shifts', 'Shifts in a turn': '2' });
  await row(page, '2 shifts').waitFor();
  await expectNone(page.getByText('never get'));

  await button(page, 'Edit').click();
  expect(await page.getByLabel('Shifts in a turn').inputValue()).toBe('2');
  await submitDialog(page, 'Save', { 'Count turns in': 'Days', 'Days in a turn': '14' });
  await row(page, '14 days').waitFor();
  expect((await world.api.get(`/rotas/${id}`)).shifts).toEqual([{ ...shifts[0], turnDays: 14 }]);
});
