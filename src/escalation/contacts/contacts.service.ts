import { Injectable } from '@nestjs/common';
import { In } from 'typeorm';
import { containing, Database, explaining } from '../../platform/database/database';
import { Conflict, Invalid } from '../../platform/errors';
import { type Page, paginate } from '../../platform/http';
import { Topic } from '../../platform/topic';
import { PhoneNumbers } from '../../sites/phone-numbers';
import { SitesService } from '../../sites/sites.service';
import { Contact } from './contact.entity';
import type { ContactChanges, ContactQuery, NewContact } from './contacts.schema';

const refuseTaken = explaining({
  contacts_name_key: new Conflict('Another contact has this name.', 'name'),
  contacts_email_key: new Conflict('Another contact has this address.', 'email'),
  contacts_phone_key: new Conflict('Another contact has this number.', 'phone'),
});

@Injectable()
export class ContactsService {
  /** A subscriber that still needs the contact throws, which stops the removal. */
  readonly removing = new Topic<Contact>();

  constructor(
    private readonly database: Database,
    private readonly numbers: PhoneNumbers,
    private readonly sites: SitesService,
  ) {
    sites.saved.subscribe(async ({ site: { phone }, before }) => {
      const owner = phone && phone !== before?.phone && (await database.repository(Contact).findOneBy({ phone }));
      if (owner) throw new Conflict(`This is the number of the contact ${owner.name}.`, 'phone');
    });
  }

  get(id: number): Promise<Contact> {
    return this.database.get(Contact, id, 'contact');
  }

  async withIds(ids: number[]): Promise<Contact[]> {
    if (ids.length === 0) return [];
    return this.database.repository(Contact).find({ where: { id: In(ids) }, order: { id: 'ASC' } });
  }

  /** Refuses a list that names a contact who does not exist. */
  async require(ids: number[], field: string): Promise<void> {
    const found = await this.withIds(ids);
    const missing = ids.find((id) => !found.some((contact) => contact.id === id));
    if (missing) throw Invalid.field(field, `there is no contact ${missing}`);
  }

  /** Null if the number has become a site's, because an SMS or a ring can switch machinery there. */
  async safeNumberOf({ phone }: Contact): Promise<string | null> {
    return phone && !(await this.sites.findByNumber(phone)) ? phone : null;
  }

  /** The enabled contact behind each of these numbers, as the network gave them. */
  async byNumbers(given: string[]): Promise<Map<string, Contact>> {
    if (given.length === 0) return new Map();
    const candidates = [...(await this.numbers.candidatesOfEach(given))];
    const phone = In(candidates.flatMap(([, phones]) => phones));
    const found = await this.database.repository(Contact).findBy({ phone, enabled: true });
    return new Map(
      candidates.flatMap(([number, phones]) =>
        found.filter((contact) => phones.includes(contact.phone ?? '')).map((contact) => [number, contact] as const),
      ),
    );
  }

  all(): Promise<Contact[]> {
    return this.database.repository(Contact).find();
  }

  list({ search, ...page }: ContactQuery): Promise<Page<Contact>> {
    const query = this.database.repository(Contact).createQueryBuilder('c');
    if (search) query.where(`concat_ws(' ', c.name, c.email, c.phone) ILIKE :search`, { search: containing(search) });
    return paginate(query, page, 'name');
  }

  create(fields: NewContact): Promise<Contact> {
    return this.save(Object.assign(new Contact(), { email: null, phone: null, enabled: true, notes: '' }), fields);
  }

  update(id: number, changes: ContactChanges): Promise<Contact> {
    return this.database.transaction(async () =>
      this.save(await this.database.get(Contact, id, 'contact', { lock: true }), changes),
    );
  }

  remove(id: number): Promise<void> {
    return this.database.transaction(async () => {
      await this.removing.publish(await this.get(id));
      await this.database.repository(Contact).delete(id);
    });
  }

  private async save(contact: Contact, { phone, ...plain }: ContactChanges): Promise<Contact> {
    const contacts = this.database.repository(Contact);
    contacts.merge(contact, plain);
    if (phone !== undefined) contact.phone = phone && (await this.ownNumber(phone));
    if (!contact.email && !contact.phone) throw Invalid.field('email', 'is required where there is no phone number');
    return contacts.save(contact).catch(refuseTaken);
  }

  /** Refuses the number of a site, because a site could read a notice as a command. */
  private async ownNumber(typed: string): Promise<string> {
    const phone = await this.numbers.parse(typed, 'phone');
    const site = await this.sites.findByNumber(phone);
    if (site) throw new Conflict(`This is the number of the site ${site.name}.`, 'phone');
    return phone;
  }
}
