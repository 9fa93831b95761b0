import { DISPATCHER, newWorld } from '../world';
import { browserTest, openAs } from './harness';
import { button, expectAccessible, expectNone, expectText, submitDialog } from './steps';

browserTest('the guide leads from an empty system to a test alarm that is mailed', async () => {
  const world = await newWorld({ modem: false, settings: { SMTP_URL: undefined, SITEWIRE_COUNTRY: undefined } });
  const { port } = await world.plugIn({ pin: '1234' });
  const page = await openAs(world, 'administrator', '/');
  await page.getByText('0 of 5 steps are done').waitFor();
  await page.getByRole('link', { name: 'Open the guide' }).click();

  await page.getByLabel('Country').fill('de');
  await button(page, 'Save').click();
  await button(page, 'Next').click();
  expect((await world.api.get('/installation')).chosen).toEqual({ country: 'DE', timeZone: null, publicUrl: null });

  await button(page, 'Add modem').click();
  await submitDialog(page, 'Add modem', { Name: 'Cupboard', Port: port.address, 'SIM PIN': '1234' });
  await button(page, 'Next').click();

  await page.getByLabel('Host').fill('127.0.0.1');
  await page.getByLabel('Encryption').selectOption('None');
  await page.getByLabel('Port').fill(String(world.mailbox.port));
  await page.getByLabel('Sender').fill('sitewire@example.org');
  await button(page, 'Save').click();
  await button(page, 'Send test mail').click();
  await world.expectEmail({ to: 'administrator@example.org' });
  await button(page, 'Next').click();

  await button(page, 'Add site').click();
  await submitDialog(page, 'Add site', { Name: 'North well', 'Phone number': '0151 1234 5601' });
  await button(page, 'Next').click();

  await button(page, 'Raise a test alarm').click();
  await world.expectEmail({ to: DISPATCHER, subject: /Test alarm/ });
  await expectText(page.getByRole('listitem'), 'Notice sent');
  await expectAccessible(page);
  await button(page, 'Acknowledge').click();
  await world.expectAlarm({ name: 'Test alarm', state: 'normal' });
  await button(page, 'Next').click();
  await page.getByText('None: it is off').waitFor();
  await button(page, 'Finish').click();
  await page.getByText('Nothing waits to be acknowledged').waitFor();
  await expectNone(page.getByText('Set up Sitewire'));
});
