import { connect } from '../../src/platform/database/data-source';
import { reachPostgres } from '../../src/platform/database/postgres';
import { messageOf } from '../../src/platform/errors';
import { Environment } from '../../src/platform/settings/environment';
import { Settings } from '../../src/platform/settings/settings';
import { makeCertificate } from '../world/certificate';
import { runSitewire, ServerProcess } from '../world/server-process';
import { PASSWORD, useCluster } from './cluster';

const cluster = useCluster();
let url: string;
let ours: ReturnType<typeof makeCertificate>;
let strangers: typeof ours;

beforeAll(async () => {
  ({ url } = await cluster().addDatabase());
  [ours, strangers] = [makeCertificate(cluster().folder.path), makeCertificate(cluster().folder.path)];
});

const restartWithTls = (kind: string) =>
  cluster().restart({
    options: ['ssl=on'],
    rules: [`${kind} all all all scram-sha-256`],
    files: { 'server.crt': ours.cert, 'server.key': ours.key },
  });

/** `TLS` or `plain` for a connection of the pool, or the refusal. */
async function outcomeOf(parameters: string, address = url) {
  try {
    const settings = new Settings(new Environment(cluster().settingsFor(`${address}?${parameters}`)));
    const pool = await connect((await reachPostgres(settings, 'server')).url);
    const [{ ssl }] = await pool
      .query('SELECT ssl FROM pg_stat_ssl WHERE pid = pg_backend_pid()')
      .finally(() => pool.destroy());
    return ssl ? 'TLS' : 'plain';
  } catch (error) {
    expect(messageOf(error)).not.toContain(PASSWORD);
    return messageOf(error);
  }
}

async function outcomesOf(...modes: string[]) {
  const outcomes: string[] = [];
  for (const mode of modes) outcomes.push(await outcomeOf(`sslmode=${mode}`));
  return outcomes;
}

it('falls back to a plain connection only where the mode allows that', async () => {
  await cluster().restart();
  expect(await outcomesOf('allow', 'prefer')).toEqual(['plain', 'plain']);
  expect(await outcomeOf('sslmode=require')).toMatch(/does not support SSL.*Turn ssl on/);
  expect(await outcomeOf('sslmode=prefer', `${url}x`)).toMatch(/does not exist.*CREATE DATABASE/);
  await restartWithTls('hostnossl');
  expect(await outcomesOf('prefer', 'require')).toEqual(['plain', expect.stringMatching(/pg_hba.conf lets it in/)]);
});

it('encrypts without asking who signed the certificate', async () => {
  await restartWithTls('host');
  expect(await outcomesOf('', 'disable', 'allow')).toEqual(['plain', 'plain', 'plain']);
  expect(await outcomesOf('prefer', 'require', 'no-verify')).toEqual(['TLS', 'TLS', 'TLS']);
  expect(await outcomeOf('sslmode=require&uselibpqcompat=true')).toBe('TLS');
  await restartWithTls('hostssl');
  expect(await outcomesOf('allow', 'disable')).toEqual(['TLS', expect.stringMatching(/Add sslmode=require/)]);
});

it('checks the authority and the name where it is asked to, and names the remedy', async () => {
  await restartWithTls('hostssl');
  const byName = url.replace('127.0.0.1', 'localhost');
  for (const mode of ['require', 'verify-ca', 'verify-full']) {
    expect(await outcomeOf(`sslmode=${mode}&sslrootcert=${ours.certFile}`)).toBe('TLS');
    expect(await outcomeOf(`sslmode=${mode}&sslrootcert=${strangers.certFile}`)).toMatch(/Set sslrootcert/);
  }
  for (const parameters of ['sslmode=verify-ca', 'sslrootcert=system', 'sslmode=prefer&sslrootcert=system', 'ssl=true'])
    expect(await outcomeOf(parameters)).toMatch(/Set sslrootcert/);
  expect(await outcomeOf(`sslmode=verify-ca&sslrootcert=${ours.certFile}`, byName)).toBe('TLS');
  expect(await outcomeOf(`sslmode=verify-full&sslrootcert=${ours.certFile}`, byName)).toMatch(/Use the host name/);
  expect(await outcomeOf(`sslmode=verify-full&sslrootcert=${ours.certFile}x`)).toMatch(/Check the files/);
  await cluster().expectRefusal(`${url}?sslmode=verify-full`, 'certificate', 'Set sslrootcert');
});

it('serves and backs up over TLS, with no warning from the driver', async () => {
  await restartWithTls('hostssl');
  const server = new ServerProcess(cluster().settingsFor(`${url}?sslmode=require`));
  await server.start();
  await server.api.post('/sites', { name: 'North well', kind: 'alpha2' }).finally(() => server.stop());
  expect(server.output).not.toMatch(/SECURITY WARNING|connection is lost/);
  for (const settings of [
    { ...cluster().settingsFor(url), PGSSLMODE: 'require' },
    { ...cluster().settingsFor(`${url}?sslmode=verify-ca`), NODE_EXTRA_CA_CERTS: ours.certFile },
  ]) {
    const args = ['backup', '--overwrite', `${cluster().folder.path}/made.backup`];
    expect(await runSitewire(args, settings)).toMatchObject({ code: 0, stderr: '' });
  }
});

it('quotes no part of a password that is wrong, or breaks the address', async () => {
  await cluster().restart();
  const here = `127.0.0.1:${cluster().port}`;
  expect(await outcomeOf('sslmode=prefer', url.replace(PASSWORD, `${PASSWORD}x`))).toMatch(/Check the user/);
  expect(await outcomeOf('', `postgres://admin:x@${here}/${PASSWORD}@${here}/postgres`)).toMatch(/write \/ as %2F/);
  for (const sign of '/?#') expect(await outcomeOf('', url.replace(PASSWORD, `${PASSWORD}${sign}x`))).toMatch(/%2F/);
});
