import { eventually, type Json, newWorld } from '../world';

it('answers mistakes with problem details that name the field', async () => {
  const world = await newWorld({ modem: false });
  const reply = await world.api.call('POST', '/sites', { kind: 'plc', smrPassword: 815, colour: 'red' });
  expect(reply.headers.get('Content-Type')).toMatch(/^application\/problem\+json/);
  expect(reply.body).toMatchObject({ type: 'about:blank', title: 'Bad Request', status: 400 });
  expect(reply.body.errors.map(({ field }: { field: string }) => field)).toEqual([
    'name',
    'kind',
    'smrPassword',
    'colour',
  ]);

  const site = { name: 'North well', kind: 'alpha2', phone: '+4915112345678' };
  await world.api.post('/sites', site);
  expect(await world.api.refusal('POST', '/sites', site)).toMatchObject({ status: 409, errors: [{ field: 'phone' }] });
  expect(await world.api.refusal('GET', '/sites/7')).toMatchObject({ status: 404, detail: 'There is no site 7.' });
  for (const [path, field] of [
    ['/sites/x', 'id'],
    ['/sites?cursor=x', 'cursor'],
    ['/sites?limit=0', 'limit'],
    ['/sites?search=%00', 'search'],
  ]) {
    expect(await world.api.refusal('GET', path!)).toMatchObject({ status: 400, errors: [{ field }] });
  }
});

it('refuses a body that is broken, too large, too deep or not JSON, without quoting it', async () => {
  const world = await newWorld({ modem: false });
  const post = async (body: string, type = 'application/json') => {
    const headers = { ...world.api.headers, 'Content-Type': type };
    return (await fetch(`${world.server.url}/api/v1/sites`, { method: 'POST', headers, body })).json();
  };
  expect(await post('{"smrPassword": 0815}')).toMatchObject({ status: 400, detail: 'body: is not a JSON object' });
  expect(await post(`"${'x'.repeat(2_000_000)}"`)).toMatchObject({ status: 413 });
  expect(await post('['.repeat(100_000) + ']'.repeat(100_000))).toMatchObject({
    status: 400,
    detail: expect.stringMatching(/nested/),
  });
  expect(await post('name=x', 'application/x-www-form-urlencoded')).toMatchObject({
    errors: [{ field: 'Content-Type' }],
  });
});

it('pages through a list without gaps or repeats, and searches for text as it is', async () => {
  const world = await newWorld({ modem: false });
  const names = ['b', 'A', 'a', 'a', '100% full', 'c'];
  for (const name of names) await world.api.post('/sites', { name, kind: 'nl232ac' });

  const seen = [];
  for (
    let page = await world.api.get('/sites?limit=2');
    ;
    page = await world.api.get(`/sites?limit=2&cursor=${page.next}`)
  ) {
    seen.push(...page.items.map(({ name }: { name: string }) => name));
    if (!page.next) break;
  }
  expect(seen).toEqual(['100% full', 'A', 'a', 'a', 'b', 'c']);
  expect(await world.api.items('/sites?search=%25')).toMatchObject([{ name: '100% full' }]);
});

it('describes itself in OpenAPI, with no dangling reference', async () => {
  const world = await newWorld({ modem: false });
  const description: Json = await world.api.with({}).get('/api/openapi.json');
  expect(description.paths['/api/v1/sites'].post.requestBody.content['application/json'].schema.required).toEqual([
    'name',
    'kind',
  ]);
  expect(description.components.schemas.Alarm.properties.raisedAt).toEqual({ type: 'string', format: 'date-time' });
  const references = [...JSON.stringify(description).matchAll(/"\$ref":"([^"]+)"/g)].map(([, target]) =>
    target!.split('/').at(-1)!,
  );
  expect(Object.keys(description.components.schemas)).toEqual(expect.arrayContaining(references));
});

it('streams what has changed, also on another server', async () => {
  const world = await newWorld({ modem: false });
  const other = await world.addServer();
  const response = await fetch(`${world.server.url}/api/v1/changes`, { headers: world.api.headers });
  const stream = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  await other.api.post('/sites', { name: 'North well', kind: 'alpha2' });

  let heard = '';
  await eventually(async () => expect((heard += (await stream.read()).value)).toMatch(/data: \[.*"sites"/));
  await stream.cancel();
});

it('says that it is not ready while the database is away', async () => {
  const world = await newWorld({ modem: false });
  const comeBack = await world.database.goAway();
  expect(await world.api.refusal('GET', '/health/ready')).toMatchObject({ status: 503 });
  await comeBack();
  await eventually(() => world.api.get('/health/ready'));
});
