import { Injectable } from '@nestjs/common';
import { JsonContains } from 'typeorm';
import { Database } from '../../platform/database/database';
import { Conflict, Invalid } from '../../platform/errors';
import { type Page, type PageQuery, paginate } from '../../platform/http';
import { Jobs } from '../../platform/jobs/jobs';
import type { User } from '../../users/user.entity';
import { UsersService } from '../../users/users.service';
import { Contact } from '../contacts/contact.entity';
import { ContactsService } from '../contacts/contacts.service';
import { ESCALATE } from '../escalation.jobs';
import { openEscalations } from '../escalation.queries';
import { RotasService } from '../rotas/rotas.service';
import type { ChannelView, NewPolicy, PolicyChanges, EscalationStep } from './policies.schema';
import { Policy } from './policy.entity';
import { StepChannels } from './step-channels';

const A_DAY = 24 * 60;

@Injectable()
export class PoliciesService {
  constructor(
    private readonly database: Database,
    private readonly contacts: ContactsService,
    private readonly rotas: RotasService,
    private readonly channels: StepChannels,
    private readonly jobs: Jobs,
    users: UsersService,
  ) {
    users.firstAdministratorAdded.subscribe((user) => this.enrol(user));
    contacts.removing.subscribe(({ id, name }) => this.refuseIfUsed(name, { contactIds: [id] }));
    rotas.removing.subscribe(({ id, name }) => this.refuseIfUsed(name, { rotaIds: [id] }));
  }

  get(id: number, options?: { lock: boolean }): Promise<Policy> {
    return this.database.get(Policy, id, 'escalation policy', options);
  }

  getDefault(): Promise<Policy> {
    return this.database.repository(Policy).findOneByOrFail({ isDefault: true });
  }

  list(page: PageQuery): Promise<Page<Policy>> {
    return paginate(this.database.repository(Policy).createQueryBuilder('policy'), page, 'name');
  }

  create(fields: NewPolicy): Promise<Policy> {
    const blank = { groups: [], priorities: [], repeats: 0, repeatAfterMinutes: 30, continuesWhenReturned: false };
    const reminderMinutes = { critical: A_DAY, high: A_DAY, medium: A_DAY, low: A_DAY };
    return this.save(Object.assign(new Policy(), blank, { isDefault: false, reminderMinutes }), fields);
  }

  async update(id: number, changes: PolicyChanges): Promise<Policy> {
    return this.save(await this.get(id, { lock: true }), changes);
  }

  async remove(id: number): Promise<void> {
    if ((await this.get(id)).isDefault) throw new Conflict('The default policy can be changed, but not removed.');
    await this.database.repository(Policy).delete(id);
    await this.planOpenAlarmsAnew();
  }

  /** Throws if a step of some policy has these properties. `name` is that of the thing to be removed. */
  async refuseIfUsed(name: string, step: Partial<EscalationStep>): Promise<void> {
    const policy = await this.database.repository(Policy).findOneBy({ steps: JsonContains([step]) });
    if (policy) throw new Conflict(`${name} is in a step of the policy ${policy.name}. Change that step first.`);
  }

  /** A change to the policies also applies to the alarms that are open. */
  private planOpenAlarmsAnew(): Promise<void> {
    return this.jobs.queue(ESCALATE).addForEach(openEscalations());
  }

  private async save(policy: Policy, changes: PolicyChanges): Promise<Policy> {
    Object.assign(policy, changes, { reminderMinutes: { ...policy.reminderMinutes, ...changes.reminderMinutes } });
    const narrowed = policy.groups.length + policy.priorities.length > 0;
    if (policy.isDefault && narrowed) {
      throw Invalid.field(policy.groups.length > 0 ? 'groups' : 'priorities', 'must be empty in the default policy');
    }
    if (!policy.isDefault && !narrowed) {
      throw Invalid.field('groups', 'or priorities must be given; the default policy takes all other alarms');
    }
    const channels = changes.steps ? await this.channels.list() : [];
    for (const [index, step] of (changes.steps ?? []).entries()) await this.check(step, channels, `steps.${index}`);
    policy.steps = policy.steps.toSorted((a, b) => a.afterMinutes - b.afterMinutes);
    await this.database.repository(Policy).save(policy);
    await this.planOpenAlarmsAnew();
    return policy;
  }

  private async check(
    { channel: name, contactIds, rotaIds, targetId }: EscalationStep,
    channels: ChannelView[],
    path: string,
  ): Promise<void> {
    const refuse = (field: string, message: string): Invalid => Invalid.field(`${path}.${field}`, message);
    const channel = channels.find((candidate) => candidate.name === name);
    if (!channel) throw refuse('channel', `must be one of ${channels.map((known) => known.name).join(', ')}`);
    const namesPeople = contactIds.length + rotaIds.length > 0;
    if (channel.targets) {
      if (namesPeople) throw refuse('contactIds', 'and rotaIds must be empty for this channel');
      if (!channel.targets.some(({ id }) => id === targetId)) throw refuse('targetId', `must be a ${name} in use`);
      return;
    }
    if (targetId !== null) throw refuse('targetId', 'must be null for this channel');
    if (!namesPeople) throw refuse('contactIds', 'must name a contact, unless the step has a rota');
    await this.contacts.require(contactIds, `${path}.contactIds`);
    const rotas = await this.rotas.all();
    const missing = rotaIds.find((id) => !rotas.some((rota) => rota.id === id));
    if (missing) throw refuse('rotaIds', `there is no rota ${missing}`);
  }

  /** Adds the first administrator to the default policy, so that somebody is told of the very first alarm. */
  private async enrol({ email }: User): Promise<void> {
    const known = await this.database.repository(Contact).findOneBy([{ email }, { name: email }]);
    const { id } = known ?? (await this.contacts.create({ name: email, email }));
    const policy = await this.getDefault();
    const step = policy.steps.find(({ afterMinutes, channel }) => afterMinutes === 0 && channel === 'email');
    if (step) step.contactIds = [...new Set([...step.contactIds, id])];
    else policy.steps.unshift({ afterMinutes: 0, channel: 'email', contactIds: [id], rotaIds: [], targetId: null });
    await this.database.repository(Policy).save(policy);
  }
}
