import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { verifyBackup } from '../../src/upkeep/backup/read-backup';
import { newWorld } from '../world';

it('backs up each night on one server, keeps a number, and raises an alarm for a failure', async () => {
  const world = await newWorld({ modem: false, now: new Date('2027-03-26T12:00:00Z') });
  await world.addServer();
  const folder = join(world.folder.path, 'share');
  writeFileSync(folder, 'a file where the folder should be');
  expect(await world.api.get('/nightly-backups')).toMatchObject({ enabled: false, nextAt: null });
  expect((await world.api.refusal('PATCH', '/nightly-backups', { folder: 'share' })).detail).toMatch(/absolute/);
  const { nextAt } = await world.api.patch('/nightly-backups', { enabled: true, at: '02:30', keep: 2, folder });
  expect(nextAt).toBe('2027-03-27T01:30:00.000Z');

  await world.advance({ hours: 14 });
  await world.expectEmail({ subject: /backup failed/ });
  rmSync(folder);
  mkdirSync(folder);
  writeFileSync(join(folder, 'sitewire-20200101T000000Z.backup'), 'made by hand');
  writeFileSync(join(folder, 'sitewire-nightly-20200101T000000Z.backup.0a0a0a0a.part'), 'left by a kill');
  await world.advance({ hours: 1, minutes: 1 });
  await world.expectAlarm({ key: 'backup:failed', active: false });

  // The first of these nights has no 02:30, since the clocks go forward.
  await world.advance({ days: 2 }, { days: 1 });
  const { items } = await world.api.get('/backups');
  expect(items.map(({ name }: { name: string }) => name.slice(17, 25))).toEqual(['20270329', '20270328']);
  expect(readdirSync(folder)).toHaveLength(3);

  await world.api.patch('/nightly-backups', { enabled: false, includeKey: true, keep: 5 });
  await world.advance({ days: 1 });
  await world.api.post('/backups');
  await world.settle();
  expect((await world.api.get('/backups')).items).toHaveLength(3);
  expect((await verifyBackup((await world.api.get('/nightly-backups')).lastBackup!.file)).key).toHaveLength(64);
});
