import { Injectable } from '@nestjs/common';
import { MoreThanOrEqual } from 'typeorm';
import { Clock } from '../../../libs/time';
import type { Message } from '../../messages/message.entity';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { Decoders, isRecognised, TELEMETRY } from '../decoders';
import { Displays } from '../displays';
import { problemOf } from '../observation';
import { ReadingStore } from '../readings/reading-store';
import { ProfileRun } from './profile-run.entity';
import { readableMessages } from './readable-messages';
import type { NewRun } from './stored-messages.schema';

/** Small, since the site's new messages wait while a batch holds its row. */
const BATCH = 200;

/** Reads stored messages again with a saved profile. No rule runs, so no old alarm is raised. */
@Injectable()
export class ProfileRuns {
  private readonly batches: JobQueue<{ runId: number }>;

  constructor(
    private readonly database: Database,
    private readonly profiles: ProfilesService,
    private readonly sites: SitesService,
    private readonly decoders: Decoders,
    private readonly store: ReadingStore,
    private readonly displays: Displays,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.batches = jobs.define('apply-profile', ({ runId }) => this.proceed(runId), {
      name: 'history',
    });
  }

  get(id: number): Promise<ProfileRun> {
    return this.database.get(ProfileRun, id, 'profile run');
  }

  start(profileId: number, { siteId, from }: NewRun): Promise<ProfileRun> {
    return this.database.transaction(async () => {
      await this.profiles.get(profileId);
      if (siteId && (await this.sites.get(siteId)).profileId !== profileId) {
        throw Invalid.field('siteId', 'must be a site that has this profile');
      }
      const progress = { atSiteId: 0, afterMessageId: 0, read: 0, recognised: 0, startedAt: this.clock.now() };
      const { id } = await this.database.repository(ProfileRun).save({ profileId, siteId, from, ...progress });
      await this.batches.add({ runId: id });
      return this.get(id);
    });
  }

  private async proceed(runId: number): Promise<{ again: Date } | undefined> {
    const runs = this.database.repository(ProfileRun);
    const run = await runs.findOneBy({ id: runId });
    if (!run) return undefined;
    const site = await this.nextSite(run);
    if (!site) {
      await runs.update(runId, { finishedAt: this.clock.now() });
      return undefined;
    }
    const after = site.id === run.atSiteId ? run.afterMessageId : 0;
    const query = readableMessages(this.database)
      .andWhere({ siteId: site.id })
      .andWhere('message.id > :after', { after });
    if (run.from) query.andWhere({ at: MoreThanOrEqual(run.from) });
    const messages = await query.orderBy('message.id').limit(BATCH).getMany();
    const recognised = await this.readAgain(site, await this.profiles.get(run.profileId), messages);
    const last = messages[BATCH - 1];
    await runs.update(runId, {
      atSiteId: last ? site.id : site.id + 1,
      afterMessageId: last?.id ?? 0,
      read: run.read + messages.length,
      recognised: run.recognised + recognised,
    });
    return { again: this.clock.now() };
  }

  private async nextSite({ profileId, siteId, atSiteId }: ProfileRun): Promise<Site | null> {
    if (siteId !== null && siteId < atSiteId) return null;
    return this.database.repository(Site).findOne({
      where: { profileId, id: siteId ?? MoreThanOrEqual(atSiteId) },
      order: { id: 'ASC' },
      lock: { mode: 'for_no_key_update' },
    });
  }

  /** A message that the profile does not recognise keeps its readings: it may be from an earlier program. */
  private async readAgain(site: Site, profile: Profile, messages: Message[]): Promise<number> {
    const state = (await this.decoders.statesOf([site])).get(site.id);
    const observations = messages.flatMap(({ id, at, body, text, problem }) => {
      const content = this.decoders.decode(site.kind, body ?? text, profile, state);
      return isRecognised(content)
        ? [{ ...content, site, at, messageId: id, problem: problemOf(problem, content) }]
        : [];
    });
    if (observations.length === 0) return 0;
    await this.store.replace(site.id, observations);
    await this.database.rows(
      `UPDATE messages SET meaning = $1, problem = given.problem FROM unnest($2::bigint[], $3::text[]) AS given (id, problem)
       WHERE messages.id = given.id AND (meaning, messages.problem) IS DISTINCT FROM ($1, given.problem)`,
      [TELEMETRY, observations.map(({ messageId }) => messageId), observations.map(({ problem }) => problem)],
    );
    await this.displays.show(observations);
    return observations.length;
  }
}
