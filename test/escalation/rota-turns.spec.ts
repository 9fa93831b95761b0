import { newWorld } from '../world';
import { addContact } from './people';

const office = { days: [1, 2, 3, 4, 5], start: '09:00', end: '19:00' };

it('counts turns in shifts, and takes back the shifts of a reply as they are', async () => {
  const world = await newWorld({ modem: false });
  const [a, b] = [(await addContact(world, 'Ann')).id, (await addContact(world, 'Bob')).id];
  const shift = { ...office, contactIds: [a, b] };
  const rota = await world.api.post('/rotas', {
    name: 'Office',
    startsOn: '2027-01-07',
    shifts: [{ ...shift, turnShifts: 1 }],
  });
  const path = `/rotas/${rota.id}` as const;
  const turns = async () => {
    const { items } = await world.api.get(`${path}/calendar?from=2027-01-07T00:00:00Z&to=2027-01-13T00:00:00Z`);
    return items.flatMap(({ contactIds }: { contactIds: number[] }) => contactIds);
  };
  expect(rota.shifts).toEqual([{ ...shift, turnDays: 7, turnShifts: 1 }]);
  expect(await world.api.patch(path, { shifts: rota.shifts })).toEqual(rota);
  expect(await turns()).toEqual([a, b, a, b]);

  expect((await world.api.patch(path, { shifts: [shift] })).shifts).toEqual([{ ...shift, turnDays: 7 }]);
  expect(await turns()).toEqual([a, a, a, a]);
  for (const turnShifts of [0, 1.5, 367]) {
    const { errors } = await world.api.refusal('PATCH', path, { shifts: [{ ...shift, turnShifts }] });
    expect(errors[0].field).toBe('shifts.0.turnShifts');
  }
});

it('warns of everybody who never gets a turn, also on rotas that no policy uses', async () => {
  const world = await newWorld({ modem: false });
  const contactIds: number[] = [];
  for (const name of ['Ann', 'Bob', 'Cem', 'Dan', 'Eva', 'Fay', 'Gus'])
    contactIds.push((await addContact(world, name)).id);
  const daily = { ...office, contactIds, turnDays: 1 };
  const add = (name: string, shifts: object[]) => world.api.post('/rotas', { name, startsOn: '2027-01-04', shifts });
  const warning = async () => (await world.api.items('/warnings')).find(({ code }) => code === 'rota-turns')?.message;
  const north = await add('North', [daily]);
  const south = await add('South', [
    { ...daily, turnDays: 7 },
    { ...daily, days: [1, 2, 3, 4, 5, 6] },
  ]);

  expect(await warning()).toMatch(
    /^Rota North: Fay and Gus never get a turn in shift 1 .* Rota South: Gus never gets a turn in shift 2 .*in shifts/,
  );
  expect(await world.api.items(`/rotas/${south.id}/warnings`)).toEqual([
    { shift: 1, contactIds: contactIds.slice(6), message: expect.stringMatching(/^Gus never gets .*in shifts/) },
  ]);
  expect((await world.api.refusal('GET', '/rotas/99/warnings')).status).toBe(404);

  for (const { id } of [north, south]) await world.api.patch(`/rotas/${id}`, { shifts: [{ ...daily, turnShifts: 1 }] });
  expect(await warning()).toBeUndefined();
});
