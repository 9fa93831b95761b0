import type { Priority } from '../../platform/priority';
import type { ContactChannel } from '../channels/contact-channel';
import { type ChannelName, type Contact, isChannelName } from '../contacts/contact.entity';
import type { StoredBatch } from '../escalation.queries';
import type { Recipient } from '../notices/notice.entity';
import type { EscalationStep } from '../policies/policies.schema';
import type { Policy } from '../policies/policy.entity';
import { calendarOf } from '../rotas/rota-calendar';
import type { Rota } from '../rotas/rota.entity';

interface Reach {
  recipients: Recipient[];
  /** A sentence about each person who cannot be told as planned. */
  gaps: string[];
}

const MOST_OF_LAST_RESORT = 10;

/** Which policy applies, whom its steps reach at one moment, and who is told when they reach nobody. */
export class Audience {
  private readonly onCall = new Map<Rota, number[]>();

  constructor(
    readonly setUp: Pick<StoredBatch, 'policies' | 'contacts' | 'rotas' | 'overrides'>,
    readonly channels: Record<ChannelName, ContactChannel>,
    private readonly now: Date,
  ) {}

  /** The closest fit: naming the group counts for more than naming the priority, and then the oldest wins. */
  policyFor(group: string | null, priority: Priority): Policy {
    const closeness = ({ groups, priorities }: Policy): number =>
      (groups.length > 0 ? 2 : 0) + (priorities.length > 0 ? 1 : 0);
    const [closest] = this.setUp.policies
      .filter(({ groups }) => groups.length === 0 || (group !== null && groups.includes(group)))
      .filter(({ priorities }) => priorities.length === 0 || priorities.includes(priority))
      .sort((a, b) => closeness(b) - closeness(a));
    if (!closest) throw new Error('There is no default escalation policy.');
    return closest;
  }

  contacts(ids: number[]): Contact[] {
    return this.setUp.contacts.filter(({ id }) => ids.includes(id));
  }

  of({ contactIds, rotaIds }: EscalationStep, channel: ChannelName): Reach {
    const rotas = this.setUp.rotas.filter(({ id }) => rotaIds.includes(id));
    const unmanned = rotas.filter((rota) => this.onCallOn(rota).length === 0);
    const ids = [...contactIds, ...rotas.flatMap((rota) => this.onCallOn(rota))];
    const { recipients, gaps } = this.reach(this.contacts(ids), channel);
    return { recipients, gaps: [...unmanned.map(({ name }) => `Nobody is on call on the rota ${name}.`), ...gaps] };
  }

  /** The people of the default policy's first step that reaches any, and failing that the oldest contacts. */
  fallback(channel: ChannelName): Recipient[] {
    for (const step of this.setUp.policies.find(({ isDefault }) => isDefault)?.steps ?? []) {
      const recipients = isChannelName(step.channel) ? this.of(step, channel).recipients : [];
      if (recipients.length > 0) return recipients;
    }
    const oldest = this.setUp.contacts.filter(({ enabled }) => enabled).slice(0, MOST_OF_LAST_RESORT);
    return this.reach(oldest, channel).recipients;
  }

  /** Every contact has an e-mail address or a number, so one who lacks this channel can be told by its substitute. */
  reach(contacts: Contact[], name: ChannelName): Reach {
    const channel = this.channels[name];
    const reach: Reach = { recipients: [], gaps: [] };
    for (const contact of contacts) {
      if (!contact.enabled) reach.gaps.push(`${contact.name} is disabled.`);
      else if (channel.addressOf(contact)) reach.recipients.push({ contact, channel: name });
      else {
        const instead = this.channels[channel.substitute].words.inSentence;
        reach.gaps.push(`${contact.name} has no ${channel.words.address}, and is told by ${instead}.`);
        reach.recipients.push({ contact, channel: channel.substitute });
      }
    }
    return reach;
  }

  private onCallOn(rota: Rota): number[] {
    const known = this.onCall.get(rota);
    if (known) return known;
    const overrides = this.setUp.overrides.filter(({ rotaId }) => rotaId === rota.id);
    const [period] = calendarOf(rota, overrides, { from: this.now, to: new Date(this.now.getTime() + 1) });
    const ids = period?.contactIds ?? [];
    this.onCall.set(rota, ids);
    return ids;
  }
}
