import { Injectable } from '@nestjs/common';
import type { Contact } from '../../escalation/contacts/contact.entity';
import { newContactSchema } from '../../escalation/contacts/contacts.schema';
import { ContactsService } from '../../escalation/contacts/contacts.service';
import { emailAddress } from '../../platform/schemas';
import { SitesService } from '../../sites/sites.service';
import { checked, flagOf, keyOf, RowError, unbroken } from './cells';
import { CONTACT_FIELDS } from './fields';
import { phoneReader } from './phone-cells';
import type { Remarks } from './remarks';
import {
  changesBetween,
  Claims,
  onlyChanged,
  type Planner,
  type PlannedRow,
  plannedRow,
  type Importer,
} from './importer';

const KEYS = ['name', 'email', 'phone'] as const;

interface ContactRow {
  row: number;
  name: string;
  email?: string;
  phone?: string;
  enabled?: boolean;
  notes?: string;
}

/** No two contacts share a name, an address or a number, so any of these identifies one. */
function keysOf(contact: Contact | ContactRow): { field: string; key: string }[] {
  return KEYS.flatMap((field) => (contact[field] ? { field, key: `${field} ${keyOf(contact[field])}` } : []));
}

@Injectable()
export class ContactImport implements Importer<ContactRow> {
  readonly fields = CONTACT_FIELDS;

  constructor(
    private readonly contacts: ContactsService,
    private readonly sites: SitesService,
  ) {}

  async planner(remarks: Remarks, country: string | null): Promise<Planner<ContactRow>> {
    const stored = await this.contacts.all();
    const byKey = new Map(stored.flatMap((contact) => keysOf(contact).map(({ key }) => [key, contact] as const)));
    const phoneOf = phoneReader('contact', { contact: stored, site: await this.sites.all() }, country, remarks);
    const claims = new Claims();
    return {
      read({ name, email, phone, enabled, notes }, row) {
        const values = {
          row,
          name: checked('name', newContactSchema.shape.name, unbroken(name)),
          email: email && checked('email', emailAddress, email.replace(/^mailto:|^[^<>@]*<|>$/gi, '')),
          phone: phone && phoneOf(phone, row),
          enabled: enabled === undefined ? undefined : flagOf('enabled', enabled),
          notes: notes && checked('notes', newContactSchema.shape.notes, notes),
        };
        for (const { field, key } of keysOf(values)) claims.take(field, key, row);
        return values;
      },
      plan: (values) => {
        let contact: Contact | undefined;
        for (const { field, key } of keysOf(values)) {
          const owner = byKey.get(key);
          contact ??= owner;
          if (owner && owner !== contact) throw new RowError(field, `belongs to another contact, ${owner.name}`);
        }
        if (contact) claims.take('id', contact.id, values.row, `means the same contact, ${contact.name}, as row`);
        return this.plan(values, contact);
      },
    };
  }

  private plan(
    { name, email, phone, enabled, notes }: ContactRow,
    contact: Contact | undefined,
  ): Omit<PlannedRow, 'row'> {
    if (!contact && !email && !phone) throw new RowError(null, 'has neither an e-mail address nor a phone number');
    const given = { name, email, phone, enabled, notes };
    const changes = changesBetween(contact ? textsOf(contact) : {}, textsOf(given));
    const changed = onlyChanged(given, changes);
    return plannedRow(name, contact !== undefined, changes, () =>
      contact ? this.contacts.update(contact.id, changed) : this.contacts.create({ ...changed, name }),
    );
  }
}

function textsOf({ name, email, phone, enabled, notes }: Partial<Contact>): Record<string, string | null | undefined> {
  return { name, email, phone, enabled: enabled === undefined ? undefined : enabled ? 'yes' : 'no', notes };
}
