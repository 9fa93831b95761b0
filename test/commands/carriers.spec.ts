import { CommandCarriers } from '../../src/commands/carrier';
import { CommandStore } from '../../src/commands/command-store';
import { newWorld } from '../world';
import { addStation, expectState, PUMP_OFF, PUMP_ON } from './station';

it('lets a carrier write once, only in turn and while wanted, and calls its silence unknown', async () => {
  const world = await newWorld({ modem: false });
  const site = await addStation(world);
  const store = world.service(CommandStore);
  world.service(CommandCarriers).register({
    name: 'by-hand',
    kind: 'alpha2',
    serves: () => Promise.resolve(true),
    plan: () => Promise.resolve({ text: '', modems: [], warnings: [] }),
    start: () => Promise.resolve(undefined),
  });

  const [cancelled, cutOff] = [await site.send(PUMP_ON), await site.send(PUMP_OFF)];
  expect(await store.release(cutOff)).toBe(false);
  await world.api.post(`/commands/${cancelled}/cancel`);
  await world.settle();
  expect(await store.release(cancelled)).toBe(false);
  expect((await Promise.all([store.release(cutOff), store.release(cutOff)])).sort()).toEqual([false, true]);

  await world.advance({ minutes: 15 });
  await expectState(world.api, cutOff, 'unknown');

  await store.report(cutOff, { input: 'confirmed' });
  expect(await store.report(cutOff, { input: 'sent' })).toBe(false);
  await expectState(world.api, cutOff, 'confirmed');
});
