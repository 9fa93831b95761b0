import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { type Page, type PageQuery, paginate } from '../../platform/http';
import { SitesService } from '../../sites/sites.service';
import { allModems, type DialModem } from '../remote-access.queries';
import { SiteLink, StoredFrame } from './link.entity';
import type { LinkPlan } from './link-plan';
import { LinkPlans } from './link-plans';
import type { LinkQuery, SiteLinkView, UnaskedFrameView } from './links.schema';

export const CALL_BLOCK_WARNING =
  "If the site's CD block accepts the modem's number, each call also switches it, and so does each redial.";

const ONLY_MODEM_WARNING = 'This is the only GSM modem: no SMS is sent or received until a call has ended.';

const DIAL_NUMBER_WARNING =
  'A land-line modem cannot dial the + of an international number. Give the number as a telephone on its line dials it.';

@Injectable()
export class LinkViews {
  constructor(
    private readonly database: Database,
    private readonly plans: LinkPlans,
    private readonly sites: SitesService,
  ) {}

  async get(siteId: number): Promise<SiteLinkView> {
    return viewOf(await this.plans.get(siteId), await this.database.all(allModems()));
  }

  async list({ siteId, lineName, ...page }: LinkQuery): Promise<Page<SiteLinkView>> {
    const query = this.database.repository(SiteLink).createQueryBuilder('link');
    if (siteId) query.andWhere({ id: siteId });
    if (lineName) query.andWhere({ lineName });
    const { items, next } = await paginate(query, page);
    const modems = await this.database.all(allModems());
    return { items: (await this.plans.load(items.map(({ id }) => id))).map((plan) => viewOf(plan, modems)), next };
  }

  async unaskedFrames(siteId: number, page: PageQuery): Promise<Page<UnaskedFrameView>> {
    await this.sites.get(siteId);
    return paginate(this.database.repository(StoredFrame).createQueryBuilder('frame').where({ siteId }), page);
  }
}

function viewOf({ link, site, protocol, state, pollMs, hasCallBlock }: LinkPlan, modems: DialModem[]): SiteLinkView {
  const warnings: SiteLinkView['warnings'] = [];
  if (hasCallBlock) warnings.push({ code: 'call-block', message: CALL_BLOCK_WARNING });
  const { line } = link;
  const inUse = modems.filter(({ enabled }) => enabled);
  const modem = inUse.find(({ id }) => line.type === 'dial-up' && id === line.modemId);
  if (modem?.kind === 'gsm' && inUse.filter(({ kind }) => kind === 'gsm').length === 1)
    warnings.push({ code: 'only-modem', message: ONLY_MODEM_WARNING });
  if (modem?.kind === 'land-line' && line.type === 'dial-up' && line.number === null && site.phone?.startsWith('+'))
    warnings.push({ code: 'dial-number', message: DIAL_NUMBER_WARNING });
  if (protocol.bridgeWarning) warnings.push({ code: 'bridge', message: protocol.bridgeWarning });
  const { sealedPassword, ...shown } = link;
  return {
    ...shown,
    ...state,
    device: { ...link.device },
    hasPassword: sealedPassword !== null,
    siteName: site.name,
    kind: site.kind,
    polledEverySeconds: pollMs && pollMs / SECOND,
    warnings,
  };
}
