import { Injectable } from '@nestjs/common';
import { In, IsNull } from 'typeorm';
import { Database } from '../platform/database/database';
import { mapPage, type Page, paginate } from '../platform/http';
import { SitesService } from '../sites/sites.service';
import type { CommandState } from './command-state';
import { Command, CommandEvent } from './command.entity';
import type { CommandDetail, CommandQuery, CommandView } from './commands.schema';

@Injectable()
export class CommandViews {
  constructor(
    private readonly database: Database,
    private readonly sites: SitesService,
  ) {}

  async detail(id: number): Promise<CommandDetail> {
    const command = await this.database.get(Command, id, 'command');
    const timeline = await this.database
      .repository(CommandEvent)
      .find({ where: { commandId: id }, order: { id: 'ASC' } });
    return { ...viewOf(command, await this.sites.namesOf([command])), timeline };
  }

  async list({ siteId, state, origin, only, ...page }: CommandQuery): Promise<Page<CommandView>> {
    const query = this.database.repository(Command).createQueryBuilder('command');
    if (siteId) query.andWhere({ siteId });
    if (state) query.andWhere({ state });
    if (origin) query.andWhere({ origin });
    if (only === 'under-way') query.andWhere({ endedAt: IsNull() });
    if (only === 'undecided') query.andWhere({ state: 'unknown', decidedBy: IsNull() });
    const found = await paginate(query, page);
    const names = await this.sites.namesOf(found.items);
    return mapPage(found, (command) => viewOf(command, names));
  }

  async statesOf(ids: number[]): Promise<Map<number | null, CommandState>> {
    const found = await this.database.repository(Command).findBy({ id: In(ids) });
    return new Map(found.map(({ id, state }) => [id, state]));
  }
}

function viewOf(command: Command, names: Map<number | null, string>): CommandView {
  return { ...command, siteName: names.get(command.siteId) ?? '' };
}
