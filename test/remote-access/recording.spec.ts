import { SimulatedAlpha2 } from '../../libs/simulator/devices';
import { Pipeline } from '../../src/pipeline/pipeline';
import { Database } from '../../src/platform/database/database';
import { RunningLines } from '../../src/remote-access/lines/running-lines';
import { PollRecorder } from '../../src/remote-access/polling/poll-recorder';
import { newWorld } from '../world';
import { addLinkedSite, answered, onGateway } from './linked';

const PROFILE = {
  name: 'Well',
  kind: 'alpha2',
  pollSeconds: 3600,
  points: [{ field: 'level', source: 'CW1' }],
  alarms: [{ name: 'Level high', type: 'above', field: 'level', limit: 50 }],
};
const OVERHEATED = { key: 'hot', name: 'Overheated', priority: 'high', detail: 'It is too hot.' } as const;

/** Sites that have had their first poll. `record` hands the recorder a further poll of each, all in one moment. */
async function wells(count: number) {
  const world = await newWorld({ modem: false });
  const { id: profileId } = await world.api.post('/profiles', PROFILE);
  const sites: Awaited<ReturnType<typeof addLinkedSite>>[] = [];
  for (let number = 1; number <= count; number++) {
    const { line } = await onGateway(world, new SimulatedAlpha2(world.clock));
    const site = await addLinkedSite(world, { name: `Well ${number}`, kind: 'alpha2' }, { line });
    await world.api.patch(site.path, { profileId });
    await site.poll();
    await site.expectLink(answered);
    sites.push(site);
  }
  const recorder = world.service(PollRecorder);
  const devices = sites.map(({ id }) => world.service(RunningLines).bySite.get(id)!.device);
  await recorder.flush(devices);
  const record = (levels: number[], more: object = {}) => {
    levels.forEach((value, index) => {
      const polled = { at: world.clock.now(), problem: null };
      recorder.add(devices[index]!, { values: [{ field: 'level', value }], polled, ...more });
    });
    return recorder.flush(devices);
  };
  return { world, sites, record };
}

it('stores the polls of many sites in one batch, with no more statements than for one site', async () => {
  const { world, sites, record } = await wells(4);
  const database = world.service(Database);
  const takePolls = jest.spyOn(world.service(Pipeline), 'takePolls');
  const statementsOf = new Map<unknown, string[]>();
  database.dataSource.subscribers.push({
    beforeQuery: ({ queryRunner, query }) =>
      void statementsOf.set(queryRunner, [...(statementsOf.get(queryRunner) ?? []), query]),
  });
  const lastBatch = () => [...statementsOf.values()].findLast((all) => all.join().includes('INTO link_states')) ?? [];

  await record([1]);
  const forOne = lastBatch();
  await record([11, 12, 13, 14]);
  expect(takePolls.mock.lastCall?.[0]).toHaveLength(4);
  expect(lastBatch()).toHaveLength(forOne.length);
  expect(forOne.filter((statement) => /FROM sites\b[^]*FOR NO KEY UPDATE/.test(statement))).toHaveLength(1);
  for (const [index, site] of sites.entries()) await site.expectReading('level', { value: 11 + index });
}, 60_000);

it("raises an alarm for a site whose polls cannot be stored, and keeps its faults and the others' values", async () => {
  const { world, sites, record } = await wells(3);
  const [first, broken, last] = sites;
  world.allowLoggedError(/polls of site \d+ could not be stored/);
  const pipeline = world.service(Pipeline);
  const takePolls = pipeline.takePolls.bind(pipeline);
  jest.spyOn(pipeline, 'takePolls').mockImplementation(async (polls, locked) => {
    await takePolls(polls, locked);
    if (polls.some(({ siteId }) => siteId === broken!.id)) await world.service(Database).rows('SELECT 1 / 0');
  });

  await record([60, 61, 7], { conditions: [OVERHEATED] });
  await world.expectAlarm({ siteId: broken!.id, name: 'Polls cannot be stored', detail: /division by zero/ });
  await world.expectAlarm({ siteId: broken!.id, name: 'Overheated' });
  await world.expectAlarm({ siteId: first!.id, name: 'Level high' });
  await last!.expectReading('level', { value: 7 });

  await record([60, 62]);
  const alarms = await world.sql(`SELECT site_id, repeats FROM alarms WHERE name = 'Polls cannot be stored'`);
  expect(alarms).toEqual([{ site_id: broken!.id, repeats: 0 }]);
}, 60_000);
