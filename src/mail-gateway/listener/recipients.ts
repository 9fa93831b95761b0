import { Injectable } from '@nestjs/common';
import { Invalid } from '../../platform/errors';
import { PhoneNumbers } from '../../sites/phone-numbers';
import type { Site } from '../../sites/site.entity';
import { SitesService } from '../../sites/sites.service';
import type { GatewayAccount } from '../accounts/gateway-account.entity';
import { KnownNumbers } from '../known-numbers';
import { GatewayOptions } from '../options';
import { listsNumber } from '../patterns';
import { Rejection } from './rejection';

export interface SmtpEnvelope {
  account: GatewayAccount;
  sender: string;
  recipients: string[];
}

export type MailTarget = { path: 'mail-to-sms'; number: string; site?: Site } | { path: 'site-mail'; site: Site };

/** Reads the part of an address before the @, and decides whether an account may write there. */
@Injectable()
export class Recipients {
  constructor(
    private readonly sites: SitesService,
    private readonly numbers: PhoneNumbers,
    private readonly known: KnownNumbers,
    private readonly options: GatewayOptions,
  ) {}

  async resolve(account: GatewayAccount, address: string): Promise<MailTarget> {
    const local = address.slice(0, address.lastIndexOf('@')).replace(/^"(.*)"$/, '$1');
    const siteId = /^site-([1-9]\d{0,14})$/i.exec(local)?.[1];
    if (siteId) return this.siteAddress(account, Number(siteId));
    if (!/^\+?[\d ().-]{3,40}$/.test(local))
      throw new Rejection('unknown-recipient', 'Write to a phone number, as in +4915112345678@example.org.');
    const number = await this.numbers.parse(local, 'The number').catch((error: unknown) => {
      throw error instanceof Invalid ? new Rejection('unknown-recipient', error.message) : error;
    });
    return this.phone(account, number);
  }

  private async siteAddress({ mayDeliverForSites, siteGroups }: GatewayAccount, id: number): Promise<MailTarget> {
    if (!mayDeliverForSites) throw new Rejection('recipient-not-allowed', 'This account may not deliver for sites.');
    const site = (await this.sites.withIds([id])).get(id);
    if (!site) throw new Rejection('unknown-recipient', `There is no site ${id}.`);
    if (siteGroups.length > 0 && !siteGroups.some((group) => group === site.group))
      throw new Rejection('recipient-not-allowed', `Site ${id} is in no group that this account may deliver for.`);
    return { path: 'site-mail', site };
  }

  private async phone(account: GatewayAccount, number: string): Promise<MailTarget> {
    if (!listsNumber(account.allowedRecipients, number) || listsNumber(account.blockedRecipients, number))
      throw new Rejection('recipient-not-allowed', `This account may not write to ${number}.`);
    const site = await this.known.siteReachedBy(number);
    if (site && !account.mayWriteToSites)
      throw new Rejection('site-number', 'This is the number of a site, and this account may not write to sites.');
    if (site && site.phone !== number) throw new Rejection('site-number', "This is a site's number with digits added.");
    if (await this.known.isOurs(number)) throw new Rejection('loop', 'This is the number of one of our own modems.');
    if (number === (await this.options.fallback()).number)
      throw new Rejection('loop', "This is the operator's gateway, which would turn the SMS into mail again.");
    return { path: 'mail-to-sms', number, site };
  }
}
