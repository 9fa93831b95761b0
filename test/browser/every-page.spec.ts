import { addStation, expectState, PUMP_ON } from '../commands/station';
import { newWorld, OUR_NUMBER } from '../world';
import { browserTest, moveTo, openAs } from './harness';
import { expectAccessible, expectNone } from './steps';

// It follows the console's own links, so a page that a new feature adds is checked without being named here.
browserTest('every page passes axe in light and dark, and fits a phone', async () => {
  const world = await newWorld();
  const site = await addStation(world, { group: 'Water' });
  await site.shows('PUMP 1   RUN', 'LEVEL  3.2 m', 'FLOW  41 l/s', 'COUNT    120');
  await expectState(world.api, await site.send(PUMP_ON), 'confirmed');
  world.takeSms();
  await site.shows('PUMP 1 FAULT', 'LEVEL  3.2 m');
  await world.receive(world.newNumber(), 'W'.repeat(150));
  const call = site.controller.phone.call(OUR_NUMBER);
  await world.expectItem('/calls', { state: 'ringing' });
  call.hangUp();
  await world.advance({ seconds: 20 });
  await world.expectItem('/calls', { state: 'missed' });
  const contact = await world.api.post('/contacts', { name: 'Duty engineer', phone: world.newNumber() });
  await world.api.post('/rotas', {
    name: 'Nights',
    shifts: [{ start: '18:00', end: '08:00', contactIds: [contact.id] }],
  });
  await world.api.post('/tokens', { name: 'Wall display', role: 'viewer' });
  const page = await openAs(world, 'administrator', '/');

  const kindOf = (path: string) => path.replace(/\/\d+/g, '/:id');
  const pages = new Map([['/', '/']]);
  for (const path of pages.values()) {
    await moveTo(page, path);
    await expectNone(page.getByRole('heading', { name: /Not found|Not allowed/ }));
    await expectNone(page.getByRole('alert'));
    await expectAccessible(page);
    const links = await page
      .locator('a[href^="/"]:not([href^="/api/"])')
      .evaluateAll((all: HTMLAnchorElement[]) => all.map((link) => link.pathname));
    for (const link of links) if (!pages.has(kindOf(link))) pages.set(kindOf(link), link);
  }
  expect([...pages.keys()]).toEqual(
    expect.arrayContaining([
      '/alarms/:id',
      '/sites/:id/calls',
      '/modems/:id/trace',
      '/rotas/:id',
      '/settings/audit',
      '/commands/:id',
      '/profiles/:id',
      '/messages/:id/teach',
      '/first-run',
    ]),
  );
});
