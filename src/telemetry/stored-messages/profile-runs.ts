import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Inbox } from '../../messages/inbox/inbox';
import { Database } from '../../platform/database/database';
import { Invalid } from '../../platform/errors';
import type { JobQueue } from '../../platform/jobs/job';
import { Jobs } from '../../platform/jobs/jobs';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import { Decoders, isRecognised, TELEMETRY } from '../decoders';
import { Displays } from '../displays';
import { problemOf } from '../observation';
import { ReadingStore } from '../readings/reading-store';
import { ProfileRun } from './profile-run.entity';
import { messagesOfSite, nextSiteOf, type ReadableMessage } from './stored-messages.queries';
import type { NewRun } from './stored-messages.schema';

/** Small, since the site's new messages wait while a batch has the site locked. */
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
    private readonly inbox: Inbox,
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
    const next = await this.database.first(nextSiteOf(run));
    if (!next) {
      await runs.update(runId, { finishedAt: this.clock.now() });
      return undefined;
    }
    const site = await this.sites.lock(next.id);
    // It has just been removed, or has got another profile.
    if (site?.profileId !== run.profileId) return { again: this.clock.now() };
    const after = site.id === run.atSiteId ? run.afterMessageId : 0;
    const messages = await this.database.all(messagesOfSite(site.id, after, run.from, BATCH));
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

  /** A message that the profile does not recognise keeps its readings: it may be from an earlier program. */
  private async readAgain(site: Site, profile: Profile, messages: ReadableMessage[]): Promise<number> {
    const state = (await this.decoders.statesOf([site])).get(site.id);
    const observations = messages.flatMap((message) => {
      const { id, at, body, text } = message;
      const content = this.decoders.decode(site.kind, body ?? text, profile, state);
      return isRecognised(content) ? [{ ...content, site, at, messageId: id, message }] : [];
    });
    if (observations.length === 0) return 0;
    await this.store.replace(site.id, observations);
    const changed = observations.flatMap(({ message, ...content }) => {
      const problem = problemOf(message.problem, content);
      return message.meaning === TELEMETRY && problem === message.problem
        ? []
        : { ...message, meaning: TELEMETRY, problem };
    });
    await this.inbox.saveMeanings(changed);
    await this.displays.show(observations);
    return observations.length;
  }
}
