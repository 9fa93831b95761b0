import { join } from 'node:path';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { DateTime } from 'luxon';
import { Clock, HOUR, MINUTE } from '../../../libs/time';
import { AlarmsService } from '../../alarms/alarms.service';
import { Database } from '../../platform/database/database';
import { messageOf } from '../../platform/errors';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { loadSecretKey } from '../../platform/secrets/secret-key';
import { Environment } from '../../platform/settings/environment';
import { Installation } from '../../platform/settings/installation';
import { Preferences } from '../../platform/settings/preferences';
import { ServerName } from '../../platform/settings/server-name';
import { Settings } from '../../platform/settings/settings';
import { verifyBackup } from '../backup/read-backup';
import { writeBackup } from '../backup/write-backup';
import { BackupFolder } from './backup-folder';
import {
  type BackupFiles,
  backupStatePreference,
  type NightlyChanges,
  nightlyPreference,
  type NightlySettings,
  type NightlyView,
} from './nightly.schema';

const ALARM = { siteId: null, key: 'backup:failed', name: 'The backup failed', priority: 'high' } as const;

/** Backups that a server makes: every night, or when an administrator asks. */
@Injectable()
export class NightlyBackups implements OnModuleDestroy {
  /** A job without a revision is a single backup that somebody asked for. */
  private readonly backups: JobQueue<{ revision?: number }>;
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly preferences: Preferences,
    private readonly installation: Installation,
    private readonly environment: Environment,
    private readonly settings: Settings,
    private readonly serverName: ServerName,
    private readonly alarms: AlarmsService,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.backups = jobs.define('make-backup', ({ revision }) => this.run(revision), { name: 'backups' });
  }

  onModuleDestroy(): void {
    this.stopping.abort();
  }

  async view(): Promise<NightlyView> {
    const choices = await this.preferences.get(nightlyPreference);
    const nextAt = await this.backups.nextRunOf({ revision: choices.revision });
    return { ...choices, ...(await this.preferences.get(backupStatePreference)), nextAt };
  }

  async change(changes: NightlyChanges): Promise<NightlyView> {
    await this.database.lock('nightly backup settings');
    const before = await this.preferences.get(nightlyPreference);
    const choices = await this.preferences.set(nightlyPreference, {
      ...before,
      ...changes,
      revision: before.revision + 1,
    });
    if (choices.enabled) await this.backups.add({ revision: choices.revision }, await this.nextTime(choices));
    else await this.alarms.clear(ALARM);
    return this.view();
  }

  request(): Promise<void> {
    return this.backups.add({});
  }

  async files(): Promise<BackupFiles> {
    return this.folderOf(await this.preferences.get(nightlyPreference)).list();
  }

  private async run(revision?: number): Promise<{ again: Date } | undefined> {
    const choices = await this.preferences.get(nightlyPreference);
    if (revision !== undefined && revision !== choices.revision) return undefined;
    await this.database.lock('making a backup');
    const { lastBackup } = await this.preferences.get(backupStatePreference);
    const outcome = await this.make(choices).then(
      (made) => ({ lastBackup: made, problem: null }),
      (error: unknown) => ({ lastBackup, problem: messageOf(error) }),
    );
    if (outcome.problem && this.stopping.signal.aborted) return { again: this.clock.fromNow(MINUTE) };
    await this.preferences.set(backupStatePreference, outcome);
    await this.alarms.track({ ...ALARM, detail: outcome.problem ?? undefined }, outcome.problem !== null);
    if (revision === undefined) return undefined;
    return { again: outcome.problem ? this.clock.fromNow(HOUR) : await this.nextTime(choices) };
  }

  /** An older backup is deleted only after the new one has been read back. */
  private async make(choices: NightlySettings): Promise<NightlyView['lastBackup']> {
    const now = this.clock.now();
    const folder = this.folderOf(choices);
    const file = await folder.begin(now);
    const key = choices.includeKey ? loadSecretKey(this.environment, this.settings.dataDir) : undefined;
    const { bytes } = await writeBackup({ url: this.database.url, file, now, key, signal: this.stopping.signal });
    await verifyBackup(file, this.stopping.signal);
    await folder.keep(choices.keep, file);
    return { at: now.toISOString(), server: this.serverName.value, file, bytes };
  }

  private folderOf({ folder }: NightlySettings): BackupFolder {
    return new BackupFolder(folder ?? join(this.settings.dataDir, 'backups'));
  }

  private async nextTime({ at }: NightlySettings): Promise<Date> {
    const now = DateTime.fromJSDate(this.clock.now(), { zone: (await this.installation.get()).timeZone });
    const [hour, minute] = at.split(':').map(Number);
    const on = (days: number): DateTime => now.startOf('day').plus({ days }).set({ hour, minute });
    return (on(0) > now ? on(0) : on(1)).toJSDate();
  }
}
