import { HOUR, SECOND } from '../../libs/time';
import { AutomationRuns } from '../../src/automation/automation-runs';
import { AutomationRuleRunner } from '../../src/automation/rules/automation-rule-runner';
import { Database } from '../../src/platform/database/database';
import { SitesService } from '../../src/sites/sites.service';
import { addStation, PROFILE, PUMP_OFF, PUMP_ON, textsSent } from '../commands/station';
import { eventually, newWorld, OUR_NUMBER } from '../world';

const level = (metres: number) => ['PUMP 1   RUN', `LEVEL  ${metres.toFixed(1)} m`, 'FLOW  41 l/s', 'COUNT    120'];

async function tankAndWell(password = '0815') {
  const world = await newWorld();
  const tank = await addStation(world, { name: 'Tank', group: 'Tanks' });
  const well = await addStation(world, { name: 'Well' }, { password });
  const rule = {
    name: 'Fill',
    group: 'Tanks',
    alarmName: 'low level',
    when: 'raised',
    targetSiteId: well.id,
    action: { steps: [PUMP_ON] },
  };
  const shows = async (metres: number) => {
    await world.advance({ minutes: 1 });
    await tank.shows(...level(metres));
  };
  return { world, tank, well, rule, shows };
}

it("starts the well's pump when the tank is low, and holds a chattering alarm back", async () => {
  const { world, well, rule, shows } = await tankAndWell();
  expect(await world.api.post('/rules/preview', rule)).toMatchObject({
    sites: 1,
    items: [{ siteName: 'Well', text: '****.PUMP ON' }],
  });
  await world.api.post('/rules', { ...rule, afterCoolDown: 'recheck', mostRunsPerHour: 2 });
  await world.api.post('/rules', { ...rule, name: 'Stop', when: 'cleared', action: { steps: [PUMP_OFF] } });

  await shows(0.3);
  await world.expectItem('/automation/runs', { name: 'Fill', commandState: 'confirmed' });
  for (const metres of [1, 0.3, 1, 0.3]) await shows(metres);
  await world.expectItem('/automation/runs', { name: 'Stop', reason: /less than 10 minutes/ });
  expect(textsSent(world)).toEqual(['0815.PUMP ON', '0815.PUMP OFF']);

  await world.advance({ minutes: 7 });
  await world.expectSms({ text: '0815.PUMP ON' });
  await world.advance({ minutes: 10 });
  for (const metres of [1, 0.3]) await shows(metres);
  await world.expectAlarm({ siteId: well.id, name: 'Rule "Fill" did not run', detail: /loop/ });
  expect(textsSent(world)).toEqual(['0815.PUMP OFF']);
});

it("acts neither on old news, nor on an edited profile, nor on the failure of a rule's own command", async () => {
  const { world, tank, well, rule, shows } = await tankAndWell('4711');
  await world.api.post('/rules', rule);
  await world.api.post('/rules', { ...rule, name: 'Retry', group: null, siteId: well.id, alarmName: 'Command denied' });

  await tank.sends(level(0.3).join(''), world.clock.fromNow(-2 * HOUR));
  await world.expectItem('/automation/runs', { reason: /120 minutes old/ });
  for (const metres of [1, 0.3]) await shows(metres);
  await world.expectItem('/automation/runs', { name: 'Retry', outcome: 'skipped', reason: /loop/ });
  expect(textsSent(world)).toHaveLength(1);

  await world.api.post('/rules', { ...rule, name: 'Stop', when: 'cleared', action: { steps: [PUMP_OFF] } });
  await world.api.put(`/profiles/${tank.profileId}`, { ...PROFILE, alarms: [] });
  await world.expectItem('/automation/runs', { name: 'Stop', outcome: 'skipped', reason: /changed or removed/ });
  await world.expectAlarm({ name: 'Rule "Stop" did not run' });
});

it('keeps the alarm, and tells people, when its rule cannot send', async () => {
  const { world, tank, well, rule, shows } = await tankAndWell();
  await world.api.post('/rules', rule);
  await world.api.patch(`/sites/${well.id}`, { profileId: null });

  await shows(0.3);
  await world.expectItem('/automation/runs', { outcome: 'refused', reason: /no command "Pump"/ });
  await world.expectAlarm({ siteId: tank.id, name: 'Low level', state: 'unacknowledged' });
  await world.expectAlarm({ siteId: well.id, name: 'Rule "Fill" did not run' });
});

it('stops no pump on a late clear, nor on a fault that was over when it was told', async () => {
  const { world, tank, rule } = await tankAndWell();
  await world.api.post('/rules', { ...rule, name: 'Stop', when: 'cleared', action: { steps: [PUMP_OFF] } });
  const showed = (metres: number, hoursAgo: number) =>
    tank.sends(level(metres).join(''), world.clock.fromNow(-hoursAgo * HOUR));

  await showed(0.3, 3);
  await showed(1, 2);
  await world.expectAlarm({ name: 'Rule "Stop" did not run', detail: /120 minutes old/ });
  await showed(0.3, 2.5);
  await world.api.post(`/alarms/${(await world.expectAlarm({ doubt: 'late-fault' })).id}/clear`);
  await world.expectItem('/automation/runs', { outcome: 'skipped', reason: /was over/ });
  expect(textsSent(world)).toEqual([]);
});

it('starts no pump on a fault that may be over until it is confirmed, and none again for a repeat', async () => {
  const { world, tank, rule, shows } = await tankAndWell();
  await world.api.post('/rules', { ...rule, coolDownMinutes: 1 });
  await shows(1);
  await tank.sends(level(0.3).join(''), world.clock.fromNow(-60_000));
  await world.expectItem('/automation/runs', { outcome: 'skipped', reason: /may be over/ });
  await shows(0.3);
  await world.expectSms({ text: '0815.PUMP ON' });
  await world.advance({ hours: 1 });
  await shows(0.2);
  expect([textsSent(world), (await world.api.items('/automation/runs')).length]).toEqual([[], 2]);
});

it("moves nothing for an A-98's standing input that is only reported along with another", async () => {
  const { world, rule } = await tankAndWell();
  const adapter = await world.addSite({ kind: 'a98', group: 'Tanks' });
  await world.api.post('/rules', { ...rule, alarmName: 'Input 0' });
  await adapter.sends('Tank kod 01000000');
  await world.expectSms({ text: '0815.PUMP ON' });
  await world.api.post(`/alarms/${(await world.expectAlarm({ name: 'Input 0' })).id}/acknowledge`);
  await world.advance({ hours: 1 });
  await adapter.sends('Tank kod 03000000');
  await world.expectAlarm({ name: 'Input 0', state: 'unacknowledged' });
  expect(await world.api.items('/automation/runs')).toHaveLength(1);
});

it('sends one command for changes that are handled late or twice, and none for a change that is undone', async () => {
  const { world, rule, shows } = await tankAndWell();
  await world.api.post('/rules', { ...rule, coolDownMinutes: 0 });
  await world.api.post('/rules', { ...rule, name: 'Stop', when: 'cleared', action: { steps: [PUMP_OFF] } });
  const runner = world.service(AutomationRuleRunner);
  const heldBack = jest.spyOn(runner, 'queueRuns').mockResolvedValue();
  for (const metres of [0.3, 1, 0.3]) await shows(metres);
  await world.settle();
  const changes = heldBack.mock.calls.flatMap(([batch]) => batch);
  heldBack.mockRestore();
  expect(changes).toHaveLength(3);

  await runner.queueRuns([...changes, ...changes]);
  await world.settle();
  await world.expectItem('/automation/runs', { name: 'Fill', commandState: 'confirmed' });
  await world.expectItem('/automation/runs', { name: 'Fill', reason: /already sent/ });
  await world.expectItem('/automation/runs', { name: 'Stop', reason: /come back/ });
  expect(textsSent(world)).toEqual(['0815.PUMP ON']);
  expect(await world.api.items('/commands')).toHaveLength(1);
});

it('starts no pump while the message that clears the alarm has arrived and is still unread', async () => {
  const { world, tank, rule, shows } = await tankAndWell();
  await world.api.post('/rules', rule);
  const runner = world.service(AutomationRuleRunner);
  const heldBack = jest.spyOn(runner, 'queueRuns').mockResolvedValueOnce();
  await shows(0.3);
  await world.jump(SECOND);
  const database = world.service(Database);
  await database.transaction(async () => {
    await world.service(SitesService).lock(tank.id);
    await database.detached(async () => {
      world.network.sendText(tank.phone, OUR_NUMBER, level(1).join(''));
      await eventually(async () => expect(await world.sql(`SELECT FROM jobs WHERE lane = 'intake'`)).toHaveLength(1));
      await world.jump(SECOND);
      const claims = jest.spyOn(database, 'one');
      await runner.queueRuns(heldBack.mock.calls[0]![0]);
      const ofRules = () => claims.mock.calls.filter(([query]) => JSON.stringify(query.statement).includes('run-rule'));
      await eventually(() => expect(ofRules().length).toBeGreaterThan(0));
      await Promise.all(claims.mock.results.map(({ value }) => value));
    });
  });
  await world.expectItem('/automation/runs', { outcome: 'skipped', reason: /cleared in the meantime/ });
});

it('ends a run that hangs, so that its site is free, tells people, and then sends its command once', async () => {
  const { world, well, rule, tank } = await tankAndWell();
  world.allowLoggedError(/run-rule failed/);
  await world.api.post('/rules', rule);
  let hangs = false;
  jest.spyOn(world.service(AutomationRuns), 'attempt').mockImplementationOnce(async ({ siteId }) => {
    await world.service(SitesService).lock(siteId);
    hangs = true;
    await new Promise(() => undefined);
  });
  world.network.sendText(tank.phone, OUR_NUMBER, level(0.3).join(''));
  await eventually(() => expect(hangs).toBe(true));
  await world.expectEmail({ subject: /Low level/ });

  await world.jump(10 * SECOND);
  await world.expectAlarm({ name: 'Sitewire cannot finish a task (run-rule)' });
  await world.expectItem('/automation/runs', { siteId: well.id, commandState: 'confirmed' });
  expect(textsSent(world)).toEqual(['0815.PUMP ON']);
});
