import { MINUTE } from '../../libs/time';
import { INTAKE_LANE } from '../../src/messages/inbox/intake-jobs';
import { Database } from '../../src/platform/database/database';
import { Jobs } from '../../src/platform/jobs/jobs';
import { lockOfLane } from '../../src/platform/jobs/jobs.queries';
import { SitesService } from '../../src/sites/sites.service';
import { FAULT, pumpStation, status } from '../telemetry/station';
import { newWorld, type World } from '../world';

async function addStation(world: World, phone = world.newNumber()) {
  const { id: profileId } = await world.api.post('/profiles', pumpStation);
  return world.api.post('/sites', { name: 'North well', kind: 'alpha2', phone, profileId });
}

async function addSms(world: World, from: string, text: string, stamp?: Date) {
  await world.queueText({ from, text, stamp }, await world.service(SitesService).findByNumber(from));
}

it('gives an SMS that came as text to a site that is added while the SMS waits', async () => {
  const world = await newWorld({ modem: false });
  const database = world.service(Database);
  const phone = world.newNumber();
  const site = await database.transaction(async () => {
    await database.lock(lockOfLane(INTAKE_LANE));
    return database.detached(() => addSms(world, phone, FAULT).then(() => addStation(world, phone)));
  });
  await world.advance({ seconds: 5 });

  await world.expectAlarm({ siteId: site.id, name: 'Pump fault' });
  await world.expectItem('/messages', { text: FAULT, siteId: site.id, meaning: 'telemetry' });
});

it('keeps the time stamp of an SMS that came as text, so that an older recovery does not end a fault', async () => {
  const world = await newWorld({ modem: false });
  const site = await addStation(world);
  await addSms(world, site.phone!, FAULT, world.clock.fromNow(20 * MINUTE));
  await addSms(world, site.phone!, status(2), world.clock.fromNow(10 * MINUTE));
  await world.settle();

  await world.expectAlarm({ name: 'Pump fault', state: 'unacknowledged', doubt: 'late-recovery' });
});

it.each([NaN, 8e15, -8e15])('reads an SMS whose time stamp is %d', async (time) => {
  const world = await newWorld({ modem: false });
  const site = await addStation(world);
  await addSms(world, site.phone!, FAULT, new Date(time));

  await world.expectAlarm({ siteId: site.id, name: 'Pump fault' });
});

it('counts a job as failed if it has ignored a failed statement, and goes on with the lane', async () => {
  const world = await newWorld({ modem: false });
  world.allowLoggedError(/Job careless failed/);
  const ran: number[] = [];
  const queue = world.service(Jobs).define<{ divisor: number }>('careless', async ({ divisor }) => {
    await world.sql('SELECT 1 / $1::int', [divisor]).then(
      () => ran.push(divisor),
      () => undefined,
    );
  });
  await queue.addAll([0, 1].map((divisor) => ({ payload: { divisor } })));
  await world.advance({ seconds: 30 }, { seconds: 10 });

  expect(ran).toEqual([1]);
  await world.expectAlarm({ name: /careless/, detail: 'division by zero' });
});
