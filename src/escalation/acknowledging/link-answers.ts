import { Injectable } from '@nestjs/common';
import { NotFound } from '../../platform/errors';
import { SitesService } from '../../sites/sites.service';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import type { Dispatch } from '../notices/notice.entity';
import type { LinkAnswer, LinkView } from './acknowledgements.schema';
import { Acknowledger } from './acknowledger';
import { ANSWER_WITHIN, LinksAndCodes } from './links-and-codes';

/** What the page behind a mail's link can do. */
@Injectable()
export class LinkAnswers {
  constructor(
    private readonly linksAndCodes: LinksAndCodes,
    private readonly contacts: ContactsService,
    private readonly acknowledger: Acknowledger,
    private readonly sites: SitesService,
  ) {}

  async preview(token: string): Promise<LinkView> {
    const { dispatch, contact } = await this.open(token);
    const covered = await this.acknowledger.covered([dispatch.id]);
    const names = await this.sites.namesOf(covered.map(({ alarm }) => alarm));
    return {
      contactName: contact.name,
      expiresAt: new Date(dispatch.createdAt.getTime() + ANSWER_WITHIN),
      alarms: covered.map(({ alarm, awaits }) => ({
        ...alarm,
        siteName: names.get(alarm.siteId) ?? null,
        canAcknowledge: awaits,
      })),
    };
  }

  async acknowledge({ token, comment }: LinkAnswer, address?: string): Promise<LinkView> {
    const { dispatch, contact } = await this.open(token);
    await this.acknowledger.acknowledge({ contact, dispatchIds: [dispatch.id], by: 'link', comment, address });
    return this.preview(token);
  }

  private async open(token: string): Promise<{ dispatch: Dispatch; contact: Contact }> {
    const dispatch = await this.linksAndCodes.byToken(token);
    const contact = dispatch && (await this.contacts.get(dispatch.contactId));
    if (!dispatch || !contact?.enabled) throw new NotFound('such link,', 'or it has expired');
    return { dispatch, contact };
  }
}
