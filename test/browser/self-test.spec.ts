import { expectLatest, expectTestSms, TEST_MAIL, waitMinutes } from '../self-test/steps';
import { newWorld, OUR_NUMBER } from '../world';
import { browserTest, openAs } from './harness';
import { button, expectAccessible, expectNone, expectText, row, submitForm } from './steps';

browserTest('the guide offers the self-test, and its tab tells where a barred SIM stops it', async () => {
  const world = await newWorld({ modem: { hidesOwnNumber: true } });
  // Far from now, so that only the button starts a test.
  const time = world.clock
    .fromNow(12 * 3_600_000)
    .toISOString()
    .slice(11, 16);
  const page = await openAs(world, 'administrator', '/first-run', { expectedErrors: /status of 40[09]/ });
  await button(page, 'Self-test (optional)').click();
  await page.getByLabel('Run the self-test every day').check();
  await submitForm(page, 'Save', { Times: 'noon' });
  await page.getByText('Must be a time such as 08:00').waitFor();
  await submitForm(page, 'Save', { Times: time, 'Mail to': 'tests@example.org' });
  await expectText(page.getByRole('alert'), /cannot run\. The number of .* is not known/);
  await expectAccessible(page);

  await world.api.patch('/modems/1', { number: OUR_NUMBER });
  await button(page, 'Save').click();
  await button(page, /Self-test \(optional\) ?, done/).waitFor();
  await button(page, 'Run now').click();
  await expectTestSms(world);
  await world.expectEmail({ to: 'tests@example.org', subject: TEST_MAIL });
  await page.getByText('The mail server took the mail to tests@example.org.').waitFor();
  await expectAccessible(page);

  world.network.bar(OUR_NUMBER);
  const tab = await openAs(world, 'operator', '/settings/self-test');
  await expectNone(button(tab, 'Save'));
  await button(tab, 'Run now').click();
  await expectLatest(world, { state: 'running' });
  await waitMinutes(world, 10);
  await expectText(tab.getByRole('listitem'), /Sending Stopped here.*barred/);
  await expectText(row(tab, 'Missed'), 'Stopped at sending');
  await expectAccessible(tab);
});
