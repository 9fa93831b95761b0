import { once } from 'node:events';
import { type AddressInfo, connect as dial, createServer, type Socket } from 'node:net';
import { Logger } from '@nestjs/common';
import { Client } from 'pg';
import { Connections } from '../../src/platform/database/connections';
import { Coordination } from '../../src/platform/database/coordination';
import { connect } from '../../src/platform/database/data-source';
import { Database, isOutage } from '../../src/platform/database/database';
import { scratchDatabase } from '../world/scratch';

/** A relay to Postgres that can lose a connection the way a network does: without a word to the client. */
async function relayTo(url: string) {
  const { host, port } = new Client(url);
  const pairs: { near: Socket; far: Socket }[] = [];
  const server = createServer((near) => {
    const far = host.startsWith('/') ? dial(`${host}/.s.PGSQL.${port}`) : dial(port, host);
    for (const socket of [near, far]) socket.on('error', () => undefined);
    near.pipe(far).pipe(near);
    pairs.push({ near, far });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const relayed = new URL(url);
  relayed.searchParams.delete('host');
  relayed.host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  const swallow = ({ near, far }: (typeof pairs)[number]) => {
    near.unpipe().resume();
    far.unpipe().destroy();
  };
  return { url: relayed.toString(), server, pairs, swallow };
}

it.each(['one connection', 'the whole database'])('ends a query when the network has swallowed %s', async (lost) => {
  Logger.overrideLogger(false);
  const scratch = await scratchDatabase();
  const relay = await relayTo(scratch.url);
  const connections = new Connections();
  const database = new Database(await connect(relay.url, connections), relay.url);
  const pooled = [...relay.pairs];
  const coordination = new Coordination(database, connections);
  await coordination.onModuleInit();
  try {
    if (lost === 'the whole database') relay.server.close();
    (lost === 'the whole database' ? relay.pairs : pooled).forEach(relay.swallow);
    expect(await database.rows('SELECT').catch(isOutage)).toBe(true);
    if (lost === 'one connection') expect(await database.rows('SELECT 1 AS one')).toEqual([{ one: 1 }]);
  } finally {
    await coordination.onApplicationShutdown();
    await database.close();
    relay.server.close();
    await scratch.remove();
  }
});
