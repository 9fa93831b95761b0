import { DAY } from '../../libs/time';
import { Unauthenticated } from '../../src/platform/errors';
import { SessionsService } from '../../src/users/sessions.service';
import { type Api, DISPATCHER, newWorld, type World } from '../world';

const password = 'correct horse battery';
const tokenOf = (link: string | undefined) => new URL(link!).hash.slice(1);

async function enter(world: World, path: '/session' | '/session/from-link', body: object) {
  const reply = await world.api.with({}).call('POST', path, body);
  expect(reply.status).toBe(201);
  const cookie = reply.headers.get('Set-Cookie')!;
  expect(cookie).toMatch(/HttpOnly.*SameSite=Lax/);
  return world.api.with({ Cookie: cookie.split(';')[0]!, 'X-CSRF-Token': reply.body.csrfToken! });
}

const followChanges = (world: World, { headers }: Api) => fetch(`${world.server.url}/api/v1/changes`, { headers });

const firstLogin = (world: World) =>
  enter(world, '/session/from-link', { token: tokenOf(world.server.passwordLink), password });

it('has no password until the printed link is used, which works once', async () => {
  const world = await newWorld({ modem: false });
  const stranger = world.api.with({});
  const token = tokenOf(world.server.passwordLink);
  expect(await stranger.refusal('POST', '/session', { email: DISPATCHER, password: '' })).toMatchObject({
    status: 401,
  });
  expect(await stranger.post('/session/link-owner', { token })).toEqual({ email: DISPATCHER });

  expect(await (await firstLogin(world)).get('/session')).toMatchObject({ name: DISPATCHER, role: 'administrator' });
  expect((await stranger.refusal('POST', '/session/from-link', { token, password })).detail).toMatch(
    /used or has expired/,
  );
  await world.restart();
  expect(world.server.passwordLink).toBeUndefined();
  await enter(world, '/session', { email: ' Dispatcher@Example.org', password });
  expect((await world.sql('SELECT password_hash FROM users'))[0].password_hash).toMatch(/^scrypt\$/);
});

it('asks for the address when no setting gave one, and makes only one administrator that way', async () => {
  const world = await newWorld({ modem: false, settings: { SITEWIRE_ADMIN_EMAIL: undefined } });
  const earlier = tokenOf(world.server.passwordLink);
  await world.restart();
  const token = tokenOf(world.server.passwordLink);
  expect((await world.api.refusal('POST', '/session/from-link', { token, password })).errors[0].field).toBe('email');
  await enter(world, '/session/from-link', { token, password, email: 'first@example.org' });
  await world.api.refusal('POST', '/session/from-link', { token: earlier, password, email: 'second@example.org' });
  expect(await world.api.items('/users')).toMatchObject([{ email: 'first@example.org' }]);
});

it('wants the CSRF token with a cookie, and ends sessions at logout, a new password and long disuse', async () => {
  const world = await newWorld({ modem: false });
  const browser = await firstLogin(world);
  const forged = world.api.with({ Cookie: browser.headers.Cookie! });
  expect(await forged.refusal('POST', '/sites', { name: 'X', kind: 'alpha2' })).toMatchObject({ status: 403 });

  const phone = await enter(world, '/session', { email: DISPATCHER, password });
  const sessions = world.service(SessionsService);
  const halfLoggedIn = await sessions.verify({ email: DISPATCHER, password });
  await phone.put('/session/password', { currentPassword: password, password: `${password} staple` });
  await expect(sessions.open(halfLoggedIn)).rejects.toThrow(/password is wrong/);
  expect(await browser.refusal('GET', '/sites')).toMatchObject({ status: 401 });

  const again = () => enter(world, '/session', { email: DISPATCHER, password: `${password} staple` });
  const [leaving, used, idle] = [await again(), await again(), await again()];
  await leaving.delete('/session');
  await leaving.refusal('GET', '/sites');
  for (let step = 0; step < 2; step++) {
    await world.advance({ days: 10 });
    await used.get('/sites');
  }
  expect(await idle.refusal('GET', '/sites')).toMatchObject({ status: 401 });
});

it('throttles guessing, and not a valid token', async () => {
  const world = await newWorld({ modem: false });
  // Hashing ten passwords takes seconds, and the throttle acts before that.
  jest.spyOn(world.service(SessionsService), 'verify').mockRejectedValue(new Unauthenticated('Wrong'));
  const guess = async () => (await world.api.with({}).call('POST', '/session', { email: DISPATCHER, password })).status;
  const statuses = await Promise.all(Array.from({ length: 12 }, guess));
  expect(statuses.filter((status) => status === 429)).toHaveLength(2);
  await Promise.all(Array.from({ length: 250 }, () => world.api.get('/session')));
});

it('invites, demotes and disables users, but keeps one administrator', async () => {
  const world = await newWorld({ modem: false });
  await firstLogin(world);
  const { id } = await world.api.post('/users', { email: 'duty@example.org', name: 'Duty engineer', role: 'operator' });
  const { url } = await world.api.post(`/users/${id}/password-link`);
  const duty = await enter(world, '/session/from-link', { token: tokenOf(url), password });

  await world.api.patch(`/users/${id}`, { role: 'viewer' });
  expect((await duty.get('/session')).role).toBe('viewer');
  const stream = await followChanges(world, duty);
  await world.api.patch(`/users/${id}`, { disabled: true });
  expect(await stream.text()).toMatch(/^retry/);
  expect((await world.api.refusal('POST', `/users/${id}/password-link`)).detail).toMatch(/disabled/);
  expect(await duty.refusal('GET', '/session')).toMatchObject({ status: 401 });
  expect(await world.api.refusal('PATCH', '/users/1', { role: 'viewer' })).toMatchObject({ status: 409 });
  expect(await world.api.refusal('DELETE', '/users/1')).toMatchObject({ status: 409 });
});

it('stores tokens hashed, and stops them when revoked or expired', async () => {
  const world = await newWorld({ modem: false });
  const issue = (more = {}) => world.api.post('/tokens', { name: 'SCADA', role: 'viewer', ...more });
  const [revoked, expiring] = [await issue(), await issue({ expiresAt: world.clock.fromNow(DAY) })];
  const statusWith = async ({ token }: { token: string }) =>
    (await world.api.with({ Authorization: `Bearer ${token}` }).call('GET', '/sites')).status;
  expect(JSON.stringify([await world.sql('TABLE api_tokens'), await world.api.get('/tokens')])).not.toContain(
    revoked.token,
  );

  const stream = await followChanges(world, world.api.with({ Authorization: `Bearer ${revoked.token}` }));
  await world.api.delete(`/tokens/${revoked.id}`);
  expect(await stream.text()).toMatch(/^retry/);
  expect([await statusWith(revoked), await statusWith(expiring)]).toEqual([401, 200]);
  await world.advance({ days: 1 });
  expect(await statusWith(expiring)).toBe(401);
});

it('audits each change with its author, without secrets, and no refused one', async () => {
  const world = await newWorld({ modem: false });
  const { id } = await world.api.post('/sites', { name: 'North well', kind: 'alpha2', smrPassword: '0815' });
  await world.api.refusal('PATCH', `/sites/${id}`, { smrPassword: 815 });

  expect(await world.api.items('/audit')).toMatchObject([
    {
      actor: 'SITEWIRE_API_TOKEN',
      action: 'Add a site',
      target: `/sites/${id}`,
      details: { name: 'North well', smrPassword: '****' },
    },
  ]);
});
