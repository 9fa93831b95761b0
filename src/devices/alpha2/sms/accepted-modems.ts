import { Injectable } from '@nestjs/common';
import { matchesPhonePattern } from '../../../../libs/alpha2';
import { nationalDigitsOf } from '../../../../libs/gsm';
import type { CarrierPlan } from '../../../commands/carrier';
import { type ModemCondition, ModemHealth } from '../../../modems/health/modem-health';
import { Conflict } from '../../../platform/errors';
import type { SiteLink } from '../../../remote-access/links/link.entity';
import { LinksService } from '../../../remote-access/links/links.service';
import type { Alpha2Settings } from '../wired/operations';

export interface ModemChoice extends Pick<CarrierPlan, 'modems' | 'warnings'> {
  /** Undefined when any modem will do, also one that is added later. */
  modemIds?: number[];
}

/** Finds the modems whose number a controller's blocks accept. */
@Injectable()
export class AcceptedModems {
  constructor(
    private readonly health: ModemHealth,
    private readonly links: LinksService,
  ) {}

  /** The site's link, if it says that the controller is in Modem mode. A link that is switched off counts too. */
  async linkInModemMode(siteId: number): Promise<SiteLink | undefined> {
    const link = await this.links.find(siteId);
    return link && (link.device as Alpha2Settings).mode === 'modem' ? link : undefined;
  }

  /** A modem whose number is not known is tried only when none is known to match. */
  async choose(patterns: string[], use: 'sms' | 'call' | 'land-line-call'): Promise<ModemChoice> {
    const able = (await this.health.all()).filter(
      ({ enabled, line }) => enabled && (use !== 'sms' || line.kind === 'gsm'),
    );
    if (patterns.length === 0) return describe(able, []);

    const accepts = (number: string | null): boolean => patterns.some((one) => matchesPhonePattern(one, number));
    // A land line shows a caller from its own country without the country code.
    const matching = able.filter(
      ({ knownNumber }) =>
        accepts(knownNumber) || (use === 'land-line-call' && accepts(nationalDigitsOf(knownNumber ?? ''))),
    );
    const chosen = matching.length > 0 ? matching : able.filter(({ knownNumber }) => knownNumber === null);
    if (chosen.length === 0) {
      const ours = able.map(({ name, knownNumber }) => `${name} has ${knownNumber}`).join(', ') || 'no modem is in use';
      throw new Conflict(`The site accepts only ${patterns.join(', ')}, and ${ours}.`, 'siteId');
    }
    const unsure = matching.length > 0 ? [] : chosen;
    const warnings = unsure.map(({ name }) => `The number of ${name} is not known, so the site may not accept it.`);
    return { ...describe(chosen, warnings), modemIds: chosen.map(({ id }) => id) };
  }
}

function describe(modems: ModemCondition[], warnings: string[]): ModemChoice {
  const stalled = modems.some(({ working }) => working) ? [] : ['No modem that may carry it is working at present.'];
  return { modems: modems.map(({ id, name }) => ({ id, name })), warnings: [...warnings, ...stalled] };
}
