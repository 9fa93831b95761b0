import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { containing, Database } from '../../platform/database/database';
import { type Page, paginate } from '../../platform/http';
import { AuditEntry } from './audit-entry.entity';
import type { AuditEntryView, AuditQuery } from './audit.schema';
import { redact } from './redact';

export interface AuditedAction {
  actor: string;
  action: string;
  target?: string;
  details?: unknown;
  address?: string;
}

@Injectable()
export class AuditService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  /** API requests are recorded automatically. Call this for changes that come another way: SMS, mail, schedules, tools. */
  async record({ details, ...action }: AuditedAction): Promise<void> {
    const entry = { ...action, at: this.clock.now(), details: redact(details) as object | undefined };
    await this.database.insertAll(AuditEntry, [entry]);
  }

  list({ search, from, to, ...page }: AuditQuery): Promise<Page<AuditEntryView>> {
    const query = this.database.repository(AuditEntry).createQueryBuilder('entry');
    if (search) {
      // This must be exactly the expression of the index, or Postgres does not use the index.
      query.andWhere(`(entry.actor || ' ' || entry.action || coalesce(' ' || entry.target, '')) ILIKE :search`, {
        search: containing(search),
      });
    }
    if (from) query.andWhere('entry.at >= :from', { from });
    if (to) query.andWhere('entry.at < :to', { to });
    return paginate(query, page);
  }
}
