import type { Fault } from '../../libs/simulator';
import { MOST_WAITS, TIME_LIMIT_MINUTES } from '../../src/self-test/next-move';
import { eventually, newWorld, OUR_NUMBER, type World, type WorldOptions } from '../world';

export const TEST_MAIL = /^Sitewire self-test/;

/** The self-test is on for 09:00, and it is 08:30 there. */
export async function testingWorld(options: WorldOptions = {}) {
  const world = await newWorld({ now: new Date('2027-03-01T07:30:00Z'), ...options });
  await world.api.patch('/self-test', { enabled: true });
  return world;
}

export async function runNow(world: World) {
  await world.api.post('/self-test/runs');
  await world.settle();
}

export const expectTestSms = (world: World, number = OUR_NUMBER) =>
  world.expectSms({ from: number, to: number, text: /^Sitewire self-test [a-z]{16}$/ });

/** Waits until the newest results of the modems, in their order, look like these. */
export function expectLatest(world: World, ...wanted: object[]) {
  return eventually(async () => {
    const { latest } = await world.api.get('/self-test');
    expect(latest).toMatchObject(wanted);
    return latest;
  });
}

export const waitMinutes = (world: World, minutes: number) => world.advance({ minutes }, { minutes: 1 });

/** Lets the time of the running tests run out in one step of the clock, by counting all checks but the last as made. */
export async function runOutOfTime(world: World) {
  await world.settle();
  await world.sql(`UPDATE self_tests SET waits = $1 WHERE state = 'running'`, [MOST_WAITS - 1]);
  await world.advance({ minutes: TIME_LIMIT_MINUTES });
}

export const activeAlarms = (world: World) =>
  world.sql(`SELECT key, priority, detail FROM alarms WHERE key LIKE 'self-test:%' AND site_id IS NULL AND active`);

/** The network takes each SMS, and loses it. */
export const losesSms = (): Fault => ({ submit: () => ({ lines: ['+CMGS: 7'] }) });

export const lastTextSent = async (world: World): Promise<string> =>
  (await world.api.items('/messages?direction=out&meaning=self-test'))[0].text;
