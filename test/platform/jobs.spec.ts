import { once } from 'node:events';
import { MINUTE } from '../../libs/time';
import { Database } from '../../src/platform/database/database';
import { Jobs } from '../../src/platform/jobs/jobs';
import { claimJobs } from '../../src/platform/jobs/jobs.queries';
import { eventually, newWorld } from '../world';

it('runs each job once among two servers, at its time, and none from a transaction that failed', async () => {
  const world = await newWorld({ modem: false });
  const ran: number[] = [];
  const [queue] = [world.server, (await world.addServer()).server].map((server) =>
    server.get(Jobs).define<{ n: number }>('count', async ({ n }) => void ran.push(n)),
  );
  const numbers = Array.from({ length: 100 }, (_, n) => n);
  await Promise.all(numbers.map((n) => queue!.add({ n }, world.clock.fromNow(MINUTE))));
  const failing = world
    .service(Database)
    .transaction(() => queue!.add({ n: -1 }).then(() => Promise.reject(new Error('no'))));
  await expect(failing).rejects.toThrow('no');

  await world.settle();
  expect(ran).toEqual([]);
  await world.advance({ minutes: 1 });
  expect(ran.toSorted((a, b) => a - b)).toEqual(numbers);
});

it('runs each later job at its time without polling for it, in whichever order they were added', async () => {
  const world = await newWorld({ modem: false });
  const jobs = world.service(Jobs);
  jest.spyOn(jobs, 'tick').mockResolvedValue();
  const ran: number[] = [];
  const queue = jobs.define<{ minutes: number }>('later', async ({ minutes }) => void ran.push(minutes), {
    name: 'later',
  });
  for (const minutes of [2, 1, 3]) await queue.add({ minutes }, world.clock.fromNow(minutes * MINUTE));
  await world.settle();
  for (const expected of [[1], [1, 2], [1, 2, 3]]) {
    await world.jump(MINUTE);
    await eventually(() => expect(ran).toEqual(expected));
  }
});

it('lets a deadline go on waiting for an earlier job that has failed once', async () => {
  const world = await newWorld({ modem: false });
  world.allowLoggedError(/Job reply failed/);
  const [jobs, database] = [world.service(Jobs), world.service(Database)];
  const ran: string[] = [];
  const secondTry = new AbortController();
  const read = jest.fn<Promise<void>, []>();
  read.mockImplementationOnce(() => Promise.reject(new Error('Deadlock')));
  read.mockImplementationOnce(() => once(secondTry.signal, 'abort').then(() => void ran.push('reply')));
  const replies = jobs.define('reply', read, { name: 'replies', ordered: true });
  const lane = { name: 'deadlines', waitsFor: 'replies' };
  const deadlines = jobs.define('deadline', async () => void ran.push('deadline'), lane);
  await database.transaction(async () => {
    await replies.add({});
    await database.detached(() => world.jump(2000));
  });
  await eventually(() => expect(read).toHaveBeenCalledTimes(2));

  const claim = { lane, kinds: ['deadline'], most: 1, frontOnly: false };
  await database
    .transaction(async () => {
      await deadlines.add({}, world.clock.fromNow(-1000));
      expect((await database.one(claimJobs(claim, world.clock.now()))).jobs).toEqual([]);
    })
    .finally(() => secondTry.abort());
  await world.advance({ seconds: 1 });
  expect(ran).toEqual(['reply', 'deadline']);
});

it('does not pause for an urgent lane between the pieces of a batch that has failed or mixes kinds', async () => {
  const world = await newWorld({ modem: false });
  const jobs = world.service(Jobs);
  const slowServer = new AbortController();
  const hang = jest.fn(async () => void (await once(slowServer.signal, 'abort')));
  await jobs.define('hang', hang, { name: 'urgent' }).add({});
  await eventually(() => expect(hang).toHaveBeenCalled());

  const ran: number[] = [];
  const run = async (batch: { n: number }[]) => {
    if (batch.length > 1) throw new Error('One of them is bad');
    ran.push(batch[0]!.n);
  };
  const lane = { name: 'backlog', ordered: true, batchSize: 200, oneKindPerBatch: true, givesWayTo: ['urgent'] };
  for (const kind of ['sms', 'mail']) jobs.define(kind, { run }, lane);
  // A pause after each job of either half would add up to 15 s.
  const numbers = Array.from({ length: 200 }, (_, n) => n);
  await jobs.add(numbers.map((n) => ({ kind: n >= 100 && n % 2 === 0 ? 'mail' : 'sms', lane, payload: { n } })));
  await eventually(() => expect(ran).toEqual(numbers), 12_000).finally(() => slowServer.abort());
});

it('undoes a job that fails, raises an alarm if it keeps failing, and clears that when it succeeds', async () => {
  const world = await newWorld({ modem: false });
  world.allowLoggedError(/Job fragile failed/);
  let broken = true;
  const queue = world.service(Jobs).define('fragile', async () => {
    await world.sql(`INSERT INTO preferences VALUES ('written once', '{}')`);
    if (broken) throw new Error('Out of order');
  });
  await queue.add({});
  await world.advance({ seconds: 30 }, { seconds: 10 });
  await world.expectAlarm({ name: /fragile/, detail: 'Out of order', state: 'unacknowledged' });

  broken = false;
  await world.advance({ minutes: 10 });
  await world.expectAlarm({ name: /fragile/, state: 'returned' });
});

it('does not take a peer that refuses a job for the database being away, and goes on with the lane', async () => {
  const world = await newWorld({ modem: false });
  world.allowLoggedError(/Job refused failed/);
  const refusal = Object.assign(new Error('Nobody listens'), { code: 'ECONNREFUSED' });
  const queue = world.service(Jobs).define('refused', () => Promise.reject(refusal));
  await queue.add({});
  await world.advance({ seconds: 30 }, { seconds: 10 });
  await world.expectAlarm({ name: /refused/, detail: 'Nobody listens' });
});

it('raises an alarm for a job whose commit keeps failing', async () => {
  const world = await newWorld({ modem: false });
  world.allowLoggedError(/Job uncommittable failed/);
  await world.sql('CREATE TABLE twins (n int UNIQUE DEFERRABLE INITIALLY DEFERRED)');
  const insertTwins = async () => void (await world.sql('INSERT INTO twins VALUES (1), (1)'));
  await world.service(Jobs).define('uncommittable', insertTwins).add({});
  await world.advance({ seconds: 30 }, { seconds: 10 });
  await world.expectAlarm({ name: /uncommittable/, detail: /duplicate key/ });
});
