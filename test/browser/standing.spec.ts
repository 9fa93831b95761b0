import { addStation, FAULT, minutesAgo, status } from '../telemetry/station';
import { newWorld } from '../world';
import { browserTest, openAs, visit } from './harness';
import { button, expectAccessible, expectNone, expectText, row, submitDialog } from './steps';

browserTest('an unanswered alarm that may be over says so, is cleared by hand, and reminders are set', async () => {
  const world = await newWorld();
  const site = await addStation(world, [
    { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] },
  ]);
  await site.sends(status(3));
  await site.sends(FAULT, minutesAgo(world, 60));
  await world.advance({ minutes: 10 });
  const page = await openAs(world, 'administrator', '/alarms');
  await expectText(row(page, 'Pump fault'), /Nobody has answered.*Reported late, may be over/);
  await expectAccessible(page);
  await row(page, 'Pump fault').getByRole('link').first().click();
  await expectText(page.getByRole('listitem'), 'Default has run out');
  await expectAccessible(page);
  await button(page, 'Clear').click();
  await submitDialog(page, 'Clear');
  await world.expectAlarm({ state: 'normal' });

  await visit(page, '/policies');
  await button(page, 'Edit').click();
  await expectAccessible(page);
  await submitDialog(page, 'Save', { 'Critical priority': 'Every hour', 'Low priority': 'Never' });
  await page.getByText('Every hour (critical); every day (high, medium); never (low)').waitFor();
});

browserTest("a site's learnt rhythm is shown, and the watch is switched off for one site or several", async () => {
  const world = await newWorld();
  const site = await addStation(world);
  await world.addSite({ name: 'Substation', kind: 'a98' });
  for (let hours = 5; hours >= 0; hours--) await site.sends(status(3), minutesAgo(world, hours * 60));
  await world.advance({ minutes: 30 });
  const page = await openAs(world, 'administrator', `/sites/${site.id}/limits`);
  await page.getByText('A report every 1 h').waitFor();
  await page.getByText('Nothing watches 1 site for silence (Substation)').waitFor();
  await expectAccessible(page);
  await button(page, 'Switch off').click();
  await page.getByText('Nothing: the watch is switched off').waitFor();

  await visit(page, '/sites');
  await page.getByRole('checkbox', { name: /Substation/ }).check();
  await button(page, 'Watch for silence').click();
  await page.getByLabel("Learn each site's rhythm").uncheck();
  await submitDialog(page, 'Save');
  await expectNone(page.getByText('Nothing watches'));
});
