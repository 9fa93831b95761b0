import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Clock, SECOND } from '../../libs/time';
import { Database } from '../platform/database/database';
import { mapPage, type Page, paginate } from '../platform/http';
import { Topic } from '../platform/topic';
import { SitesService } from '../sites/sites.service';
import { Call, type CallState } from './call.entity';
import type { CallQuery, CallView } from './calls.schema';

type NewCall = Pick<Call, 'direction' | 'kind' | 'number' | 'state'> & Partial<Call>;

/** Every call in and out. */
@Injectable()
export class CallLog {
  readonly ended = new Topic<Call>();

  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
    private readonly clock: Clock,
  ) {}

  async begin(fields: NewCall): Promise<Call> {
    const call = this.database.repository(Call).create({ withheld: false, createdAt: this.clock.now(), ...fields });
    await this.database.repository(Call).insert(call);
    return this.database.get(Call, call.id, 'call');
  }

  /** Holds the call's row until the transaction ends. */
  lock(id: number): Promise<Call> {
    return this.database.get(Call, id, 'call', { lock: true });
  }

  /** Changes a call, unless it has ended. */
  async note(id: number, fields: Partial<Call>): Promise<void> {
    await this.database.repository(Call).update({ id, endedAt: IsNull() }, fields);
  }

  /** Does nothing if the call has ended already, so the first result that is recorded stays. */
  end(id: number, state: CallState, fields: Partial<Call> = {}): Promise<void> {
    return this.database.transaction(async () => {
      const ending = { ...fields, state, endedAt: this.clock.now() };
      const { affected } = await this.database.repository(Call).update({ id, endedAt: IsNull() }, ending);
      if (affected) await this.ended.publish(await this.database.get(Call, id, 'call'));
    });
  }

  async view(id: number): Promise<CallView> {
    const call = await this.database.get(Call, id, 'call');
    return viewOf(call, await this.sites.namesOf([call]));
  }

  async list({ siteId, direction, ...page }: CallQuery): Promise<Page<CallView>> {
    const query = this.database.repository(Call).createQueryBuilder('call');
    if (siteId) query.andWhere({ siteId });
    if (direction) query.andWhere({ direction });
    const found = await paginate(query, page);
    const names = await this.sites.namesOf(found.items);
    return mapPage(found, (call) => viewOf(call, names));
  }
}

function viewOf(call: Call, names: Map<number | null, string>): CallView {
  const { startedAt, endedAt, siteId } = call;
  const seconds = startedAt && endedAt && Math.round((endedAt.getTime() - startedAt.getTime()) / SECOND);
  return { ...call, siteName: names.get(siteId) ?? null, seconds };
}
