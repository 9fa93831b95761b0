import { SECOND } from '../../libs/time';
import { StepChannels, type TargetChannel } from '../../src/escalation/policies/step-channels';
import { AlarmsService } from '../../src/alarms/alarms.service';
import { Database } from '../../src/platform/database/database';
import { causeAt, timelineOf } from '../alarms/causes';
import { DISPATCHER, eventually, newWorld, type World } from '../world';
import { addContact, gapWarning, setDefaultPolicy, step } from './people';

/** Critical alarms go to a siren alone, and the others to the administrator by mail. */
async function withSiren() {
  const world = await newWorld({ modem: false });
  const told: string[] = [];
  const siren: TargetChannel = {
    name: 'siren',
    label: 'Siren',
    targets: async () => [{ id: 7, name: 'Control room' }],
    tell: async ({ name }) => void told.push(name),
  };
  world.service(StepChannels).register(siren);
  const steps = [{ channel: 'siren', targetId: 7 }];
  await world.api.post('/escalation-policies', { name: 'Siren', priorities: ['critical'], steps });
  return { world, siren, told };
}

const raise = (world: World, name: string, priority: 'critical' | 'low' = 'critical') =>
  world.service(AlarmsService).raise(causeAt(world, null, { name, priority }).occurrence);

describe.each(['targets', 'tell'] as const)("when a channel's `%s`", (method) => {
  it.each([
    ['throws', () => Promise.reject(Object.assign(new Error('Refused'), { code: 'ECONNREFUSED' }))],
    ['runs a bad statement', (world: World) => world.service(Database).rows('SELECT 1 / 0')],
  ])('%s, people are mailed and the trouble is an alarm until it works again', async (_, fail) => {
    const { world, siren, told } = await withSiren();
    const broken = jest.spyOn(siren, method).mockImplementation(() => fail(world) as Promise<never>);
    const { id } = await raise(world, 'Fire');
    await world.expectEmail({ to: DISPATCHER, subject: /Fire/ });
    await world.expectEmail({ subject: /Escalation steps by siren do not work/ });
    await world.expectNoEmail();
    expect(await timelineOf(world, id)).toContainEqual(expect.stringMatching(/^fallback: .*siren does not work/));

    broken.mockRestore();
    await raise(world, 'Smoke');
    await world.expectAlarm({ key: 'step-channel:siren', state: 'returned' });
    expect(told).toEqual(['Smoke']);
  });

  it('hangs, other alarms do not wait, and its own are mailed after one time limit', async () => {
    const { world, siren } = await withSiren();
    const hanging = jest.spyOn(siren, method).mockReturnValue(new Promise<never>(() => undefined));
    for (const name of ['Fire', 'Smoke']) await raise(world, name);
    await eventually(() => expect(hanging).toHaveBeenCalled());
    await raise(world, 'Door', 'low');
    await world.expectEmail({ subject: /Door/ });

    await world.jump(5 * SECOND);
    for (const subject of [/Fire/, /Smoke/, /steps by siren do not work/]) await world.expectEmail({ subject });
    expect(hanging).toHaveBeenCalledTimes(1);
  });
});

it('mails nobody twice for a broken channel, warns of it, and still lets policies be edited', async () => {
  const { world, siren } = await withSiren();
  const engineer = await addContact(world, 'Duty engineer');
  await setDefaultPolicy(world, [step(0, 'email', engineer), { channel: 'siren', targetId: 7 }]);
  jest.spyOn(siren, 'targets').mockRejectedValue(new Error('Broken'));
  await raise(world, 'Door', 'low');
  for (const subject of [/Door/, /do not work/]) await world.expectEmail({ to: engineer.email, subject });
  await world.expectNoEmail();
  expect(await gapWarning(world)).toMatch(/siren is not in use/);
  expect((await setDefaultPolicy(world, [step(0, 'email', engineer)])).steps).toHaveLength(1);
});
