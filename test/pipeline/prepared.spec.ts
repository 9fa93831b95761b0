import { z } from 'zod';
import { Database } from '../../src/platform/database/database';
import { PREPARED } from '../../src/platform/database/prepared-statements';
import { prepared, rawSql, sql } from '../../src/platform/database/sql';
import { addStation, FAULT, status } from '../telemetry/station';
import { type Json, newWorld, type World } from '../world';

/** These hold what people have typed in, so reading one in full is cheap. */
const SMALL_TABLES = ['profiles', 'escalation_policies', 'contacts', 'rotas', 'rota_overrides'];
/** These hold no history, only what is open or waiting. */
const SMALL_INDEXES = ['alarms_open', 'outbox_order'];

const PUMP_FAULT = [{ name: 'Pump fault', type: 'screen', screen: 'fault' }];

/** The texts of the statements that the server prepares from now on. */
function watchPrepared(world: World) {
  const texts = new Set<string>();
  world.service(Database).dataSource.subscribers.push({
    beforeQuery: ({ query }) => void (query.startsWith(PREPARED) && texts.add(query)),
  });
  return texts;
}

/** Every step of the plan that a connection would keep for this statement. */
async function keptPlanOf(world: World, text: string) {
  const database = world.service(Database);
  const nulls = (text.match(/\$\d+/g) ?? []).map(() => 'NULL').join(', ');
  const explain = rawSql(`EXPLAIN (FORMAT JSON) EXECUTE checked ${nulls && `(${nulls})`}`);
  const [{ Plan }] = await database.transaction(async () => {
    await database.rows(`PREPARE checked AS ${text}`);
    const row = await database.one(prepared`${explain}`.returning(z.record(z.string(), z.custom<Json>())));
    await database.rows('DEALLOCATE checked');
    return row['QUERY PLAN'];
  });
  const stepsOf = (plan: Json): Json[] => [plan, ...(plan.Plans ?? []).flatMap(stepsOf)];
  return stepsOf(Plan);
}

it('finds rows by an index in every prepared statement, even if it was planned while its tables were tiny', async () => {
  const world = await newWorld();
  const site = await addStation(world, PUMP_FAULT);
  const seen = watchPrepared(world);
  for (const text of [FAULT, status(1)]) await site.sends(text);
  await world.expectEmail({ subject: /Pump fault/ });
  await world.api.post('/messages', { to: world.newNumber(), text: 'Hello' });
  await world.expectSms();
  await world.settle();
  // The world has a statement of its own, which looks for unfinished work.
  const texts = [...seen].filter((text) => !text.includes('AS work'));
  expect(texts.length).toBeGreaterThan(20);

  for (const hasStatistics of [false, true]) {
    if (hasStatistics) await world.sql('VACUUM ANALYZE');
    for (const text of texts) {
      const readInFull = (await keptPlanOf(world, text))
        .filter((step) => /^(Seq|Index|Index Only|Bitmap Index) Scan$/.test(step['Node Type']) && !step['Index Cond'])
        .filter((step) => !SMALL_INDEXES.includes(step['Index Name']))
        .map((step) => step['Relation Name'] ?? step['Index Name'])
        .filter((table) => !SMALL_TABLES.includes(table));
      expect({ text, readInFull }).toEqual({ text, readInFull: [] });
    }
  }
});

it('keeps the plans of prepared statements on a few rows, and of no others, also after a rollback', async () => {
  const database = (await newWorld({ modem: false })).service(Database);
  const modeOf = async (tag: typeof sql, rows = 1) => {
    const statement = tag`SELECT current_setting('plan_cache_mode') AS mode, ${Array(rows).fill(0)}::int[]`;
    return (await database.one(statement.returning(z.object({ mode: z.string() })))).mode;
  };
  const undone = (work: () => Promise<unknown>) =>
    expect(database.savepoint(() => work().then(() => Promise.reject(new Error('Undone'))))).rejects.toThrow('Undone');

  await database.transaction(async () => {
    expect(await modeOf(prepared)).toBe('force_generic_plan');
    expect(await modeOf(prepared, 500)).toBe('auto');
    await undone(() => modeOf(prepared));
    expect(await modeOf(prepared)).toBe('force_generic_plan');
    await undone(() => modeOf(sql));
    expect(await modeOf(sql)).toBe('auto');
  });
});

it('goes on reading messages when a newer server adds columns to the tables', async () => {
  const world = await newWorld();
  const site = await addStation(world, PUMP_FAULT);
  world.allowLoggedError(/cached plan must not change result type/);
  for (const count of [1, 2, 3]) await site.sends(status(count));
  for (const table of ['sites', 'pdus', 'alarms', 'mails']) await world.sql(`ALTER TABLE ${table} ADD later text`);
  await site.sends(FAULT);
  await world.expectEmail({ subject: /Pump fault/ });
  expect((await world.api.items('/alarms')).map(({ name }) => name)).toEqual(['Pump fault']);
});
