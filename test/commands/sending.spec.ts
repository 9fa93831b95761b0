import { faults } from '../../libs/simulator';
import { eventually, type Json, newWorld, OUR_NUMBER } from '../world';
import { addStation, expectState, PROFILE, PUMP_OFF, PUMP_ON, textsSent } from './station';

it("carries an operator's named steps all the way round, and shows the password nowhere", async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const operator = await world.as('operator');
  const body = { siteId: site.id, steps: [PUMP_ON, { command: 'Start delay', value: 15 }] };

  expect(await operator.get(`/sites/${site.id}/available-commands`)).toMatchObject({
    items: [
      { name: 'Pump', values: [true, false], refusal: null },
      { name: 'Start delay', max: 120, unit: 'min' },
    ],
    ring: true,
  });
  expect(await operator.post('/commands/preview', body)).toMatchObject({
    text: '****.PUMP ON.DELAY=15',
    modems: [{ id: 1 }],
    refusal: null,
  });
  const { id } = await operator.post('/commands', body);
  await world.expectSms({ to: site.phone, text: '0815.PUMP ON.DELAY=15' });
  const command = await expectState(operator, id, 'confirmed');

  expect(command.summary).toBe('Pump: on, Start delay: 15 min');
  expect(command.timeline.map(({ kind }: { kind: string }) => kind)).toEqual(
    expect.arrayContaining(['queued', 'sent', 'confirmed']),
  );
  expect([site.controller.output('pump'), site.controller.output('delay')]).toEqual([true, 15]);
  await site.sends('Error');
  await expectState(operator, id, 'confirmed');
  expect(await world.api.items('/alarms')).toMatchObject([{ name: 'Unrecognised message: Error' }]);

  const refusal = (...steps: unknown[]) => world.api.refusal('POST', '/commands', { siteId: site.id, steps });
  for (const [steps, reason] of [
    [['0815.PUMP ON'], /steps.0: .*password/],
    [['PUMP ON', 'CODE 0815'], /steps.1: .*password/],
    [['A.B'], /dot/],
    [['X'.repeat(33)], /33 characters/],
    [[...'ABCDEFGHIJK'], /11 commands/],
    [[...'ABCDEF'].map((letter) => letter.repeat(30)), /one SMS/],
    [['DELAY=121'], /0 to 120/],
    [[{ command: 'Start delay', value: 121 }], /at most 120/],
    [[{ command: 'Start delay', value: 1.5 }], /dot/],
    [[PUMP_ON, 'PUMP OFF'], /same block/],
    [[{ command: 'Pump', value: 1 }], /true for on/],
    [[{ command: 'Gate', value: true }], /no command "Gate"/],
  ] as const) {
    expect((await refusal(...steps)).detail).toMatch(reason);
  }
  expect((await operator.refusal('POST', '/commands', { siteId: site.id, steps: ['PUMP ON'] })).status).toBe(403);
  const stored = await world.sql(
    `SELECT to_jsonb(c)::text FROM commands c UNION ALL SELECT text FROM command_events UNION ALL SELECT text FROM messages
     UNION ALL SELECT details::text FROM audit_entries`,
  );
  expect(JSON.stringify([stored, world.log.map(({ msg }) => msg)])).not.toMatch(/\b0815\b/);

  const twins = [
    { name: 'A', type: 'bit', on: 'GO' },
    { name: 'B', type: 'bit', on: 'GO', off: 'NO.GO' },
  ];
  expect((await world.api.refusal('POST', '/profiles', { ...PROFILE, commands: twins })).detail).toMatch(
    /commands.1.on: "GO" is used twice; commands.1.off: holds a dot/,
  );
});

it('raises the alarms that the site asks for when it refuses', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, { password: '4711', replyLanguage: 'de' });
  await expectState(world.api, await site.send(PUMP_ON), 'denied');
  await world.expectAlarm({ siteId: site.id, name: 'Command denied' });

  await world.api.patch(`/sites/${site.id}`, { smrPassword: '4711' });
  await site.configure({ alarmOn: ['denied'] });
  await expectState(world.api, await site.send('GATE OPEN'), 'rejected');
  expect(await world.api.items('/alarms')).toHaveLength(1);
  expect(textsSent(world)).toEqual(['0815.PUMP ON', '4711.GATE OPEN']);
});

it('sends only from a modem that the site accepts, even when that one is down', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const body = { siteId: site.id, steps: [PUMP_ON] };
  await site.configure({ senders: ['+49 170*'] });
  expect((await world.api.refusal('POST', '/commands', body)).detail).toContain(OUR_NUMBER);

  const second = await world.addModem({}, { number: '+491701234567', hidesOwnNumber: true });
  expect((await world.api.post('/commands/preview', body)).warnings).toEqual([expect.stringMatching(/not known/)]);
  await world.api.patch(`/modems/${second.id}`, { number: '+491701234567' });
  await expectState(world.api, await site.send(PUMP_ON), 'confirmed');
  await world.expectSms({ from: '+491701234567' });

  second.modem.play(faults.refusesNumber({ code: 42 }));
  const stranded = await site.send(PUMP_OFF);
  await eventually(async () => expect((await world.api.get(`/commands/${stranded}`)).problem).not.toBeNull());
  await world.advance({ minutes: 11 });
  await expectState(world.api, stranded, 'failed');
});

it('sends nothing that was cancelled, has run out, or was meant for the site as it no longer is', async () => {
  const world = await newWorld({ modem: false });
  const site = await addStation(world);
  const gone = await addStation(world, { name: 'Old well' });
  const problemOf = async (id: number) => (await expectState(world.api, id, 'failed')).problem;

  const [first, second] = [await site.send(PUMP_ON), await site.send(PUMP_OFF)];
  const hasty = await world.api.post('/commands', { siteId: site.id, steps: [PUMP_ON], validityMinutes: 2 });
  expect(await world.api.post(`/commands/${first}/cancel`)).toMatchObject({ state: 'cancelled' });
  await world.advance({ minutes: 3 });
  expect(await problemOf(hasty.id)).toMatch(/validity/);

  const swapped = [{ name: 'Pump', type: 'bit', on: 'PUMP OFF', off: 'PUMP ON' }];
  await world.api.put(`/profiles/${site.profileId}`, { ...PROFILE, commands: swapped });
  expect(await problemOf(second)).toMatch(/profile was changed/);
  for (const [change, word] of [
    [{ phone: world.newNumber() }, /number/],
    [{ smrPassword: '0001' }, /password/],
  ] as const) {
    const waiting = [await site.send(PUMP_ON), (await world.api.post('/commands/ring', { siteId: site.id })).id];
    await world.api.patch(`/sites/${site.id}`, change);
    for (const id of waiting) expect(await problemOf(id)).toMatch(word);
  }
  await gone.send(PUMP_ON);
  await world.api.delete(`/sites/${gone.id}`);

  await world.addModem();
  await world.settle();
  expect([world.network.submitted, world.network.calls]).toEqual([[], []]);
});

it('makes one command of one key on two servers at once, and rings once without redialling', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const other = await world.addServer();
  const race = async (path: '/commands' | '/commands/ring', body: object) => {
    const replies = await Promise.all(
      [world.api, other.api, world.api, other.api].map((api) =>
        api.call('POST', path, body, { 'Idempotency-Key': path }),
      ),
    );
    expect(new Set(replies.map(({ status, body }) => `${status} ${body.id}`)).size).toBe(1);
    return replies[0]!.body.id;
  };

  await expectState(other.api, await race('/commands', { siteId: site.id, steps: [PUMP_ON] }), 'confirmed');
  const changed = await other.api.call(
    'POST',
    '/commands',
    { siteId: site.id, steps: [PUMP_OFF] },
    { 'Idempotency-Key': '/commands' },
  );
  expect(changed.status).toBe(409);
  expect(textsSent(world)).toEqual(['0815.PUMP ON']);

  const ring = await race('/commands/ring', { siteId: site.id });
  await eventually(async () => {
    await world.clock.advance(2000);
    expect((await world.api.get(`/commands/${ring}`)).state).toBe('delivered');
  });
  expect(site.controller.switchCount('gate')).toBe(1);
  site.controller.phone.busy = true;
  const busy = await world.api.post('/commands/ring', { siteId: site.id, seconds: 5 });
  expect((await expectState(world.api, busy.id, 'failed')).problem).toMatch(/busy/);
  await world.advance({ minutes: 20 });
  expect(world.network.calls).toHaveLength(2);
  await site.configure({ callers: ['+33*'] });
  expect((await world.api.post('/commands/ring/preview', { siteId: site.id })).refusal).toMatch(/accepts only \+33/);
});

it('describes the Idempotency-Key header', async () => {
  const { paths }: Json = await (await newWorld({ modem: false })).api.get('/api/openapi.json');
  for (const path of ['/api/v1/commands', '/api/v1/commands/ring']) {
    expect(paths[path].post.parameters).toMatchObject([{ in: 'header', name: 'Idempotency-Key' }]);
  }
});
