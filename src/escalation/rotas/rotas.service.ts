import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { LessThan, MoreThan } from 'typeorm';
import { Clock, DAY } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Conflict, Invalid, NotFound } from '../../platform/errors';
import { type Page, type PageQuery, paginate } from '../../platform/http';
import { Installation } from '../../platform/settings/installation';
import { Topic } from '../../platform/topic';
import { Warnings } from '../../platform/warnings';
import type { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { Rota, RotaOverride } from './rota.entity';
import { calendarOf } from './rota-calendar';
import { rotasWith } from './rotas.queries';
import type { NewOverride, NewRota, OnCall, Period, RotaChanges, RotaWarning, Span } from './rotas.schema';
import { TURN_REMEDY, turnWarningsOf } from './turn-warnings';

const LONGEST_SPAN_DAYS = 366;
const HANDOVER_HORIZON = 31 * DAY;

@Injectable()
export class RotasService {
  /** A subscriber that still needs the rota throws, which stops the removal. */
  readonly removing = new Topic<Rota>();

  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly installation: Installation,
    private readonly clock: Clock,
    warnings: Warnings,
  ) {
    contacts.removing.subscribe((contact) => this.refuseIfOnRota(contact));
    warnings.register('rota-turns', () => this.describeMissedTurns());
  }

  get(id: number, options?: { lock: boolean }): Promise<Rota> {
    return this.database.get(Rota, id, 'rota', options);
  }

  all(): Promise<Rota[]> {
    return this.database.repository(Rota).find({ order: { name: 'ASC' } });
  }

  list(page: PageQuery): Promise<Page<Rota>> {
    return paginate(this.database.repository(Rota).createQueryBuilder('rota'), page, 'name');
  }

  async create(fields: NewRota): Promise<Rota> {
    const timeZone = fields.timeZone ?? (await this.installation.get()).timeZone;
    const monday = DateTime.fromJSDate(this.clock.now(), { zone: timeZone }).startOf('week').toFormat('yyyy-MM-dd');
    return this.save(Object.assign(new Rota(), fields, { timeZone, startsOn: fields.startsOn ?? monday }));
  }

  async update(id: number, changes: RotaChanges): Promise<Rota> {
    return this.save(Object.assign(await this.get(id, { lock: true }), changes));
  }

  async remove(id: number): Promise<void> {
    await this.removing.publish(await this.get(id));
    await this.database.repository(Rota).delete(id);
  }

  /** Those that are under way or still to come. */
  async overrides(rotaId: number, page: PageQuery): Promise<Page<RotaOverride>> {
    await this.get(rotaId);
    const where = { rotaId, endsAt: MoreThan(this.clock.now()) };
    return paginate(this.database.repository(RotaOverride).createQueryBuilder('o').where(where), page);
  }

  async addOverride(rotaId: number, override: NewOverride): Promise<RotaOverride> {
    await this.get(rotaId);
    await this.contacts.require([override.contactId], 'contactId');
    checkSpan(override.startsAt, override.endsAt, 'endsAt');
    return this.database.repository(RotaOverride).save({ ...override, rotaId });
  }

  async removeOverride(rotaId: number, id: number): Promise<void> {
    const { affected } = await this.database.repository(RotaOverride).delete({ id, rotaId });
    if (!affected) throw new NotFound('override', id);
  }

  async calendar(id: number, span: Span): Promise<Period[]> {
    checkSpan(span.from, span.to, 'to');
    return this.periodsOf(await this.get(id), span);
  }

  async warnings(id: number): Promise<RotaWarning[]> {
    const found = await this.missedTurnsOf(await this.get(id));
    return found.map((warning) => ({ ...warning, message: `${warning.message} ${TURN_REMEDY}` }));
  }

  /** Who is on call during the next `length` milliseconds. */
  periodsAhead(rota: Rota, length: number): Promise<Period[]> {
    const from = this.clock.now();
    return this.periodsOf(rota, { from, to: new Date(from.getTime() + length) });
  }

  /** Who is on call now, on each rota. */
  async onCall(): Promise<OnCall[]> {
    const items: OnCall[] = [];
    for (const rota of await this.all()) {
      const [present, next] = await this.periodsAhead(rota, HANDOVER_HORIZON);
      const contacts = (await this.contacts.withIds(present?.contactIds ?? [])).filter(({ enabled }) => enabled);
      items.push({ rotaId: rota.id, rotaName: rota.name, contacts, until: next?.from ?? null });
    }
    return items;
  }

  private async describeMissedTurns(): Promise<string | undefined> {
    const sentences: string[] = [];
    for (const rota of await this.all()) {
      for (const { message } of await this.missedTurnsOf(rota)) sentences.push(`Rota ${rota.name}: ${message}`);
    }
    return sentences.length > 0 ? [...sentences, TURN_REMEDY].join(' ') : undefined;
  }

  private missedTurnsOf(rota: Rota): Promise<RotaWarning[]> {
    return turnWarningsOf(rota, (ids) => this.contacts.withIds(ids));
  }

  private async periodsOf(rota: Rota, span: Span): Promise<Period[]> {
    const overrides = await this.database
      .repository(RotaOverride)
      .findBy({ rotaId: rota.id, endsAt: MoreThan(span.from), startsAt: LessThan(span.to) });
    return calendarOf(rota, overrides, span);
  }

  private async save(rota: Rota): Promise<Rota> {
    for (const [index, { contactIds }] of rota.shifts.entries()) {
      await this.contacts.require(contactIds, `shifts.${index}.contactIds`);
    }
    return this.database.repository(Rota).save(rota);
  }

  private async refuseIfOnRota({ id, name }: Contact): Promise<void> {
    const rota = await this.database.first(rotasWith(id, this.clock.now()));
    if (rota) throw new Conflict(`${name} is on the rota ${rota.name}. Take them off it first.`);
  }
}

function checkSpan(from: Date, to: Date, field: string): void {
  if (to <= from || to.getTime() - from.getTime() > LONGEST_SPAN_DAYS * DAY) {
    throw Invalid.field(field, `must be after the start, by at most ${LONGEST_SPAN_DAYS} days`);
  }
}
