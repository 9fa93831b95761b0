import { Injectable } from '@nestjs/common';
import { Inbox, type IncomingMessage } from '../../messages/inbox/inbox';
import { PRIORITIES } from '../../platform/priority';
import { inputOf, meets } from '../../profiles/conditions';
import { SITE_KINDS } from '../../profiles/kinds';
import { type Profile, ProfilesService } from '../../profiles/profiles.service';
import { Decoders } from '../../telemetry/decoders';
import type { Content } from '../../telemetry/observation';
import { AlarmsService, type Occurrence } from '../alarms.service';

type Fault = Pick<Occurrence, 'name' | 'priority'>;

/** A fault from a number that no site has: most likely a site with a new SIM, or one that nobody has added. */
@Injectable()
export class StrangerAlarms {
  constructor(
    private readonly alarms: AlarmsService,
    private readonly profiles: ProfilesService,
    private readonly decoders: Decoders,
    inbox: Inbox,
  ) {
    inbox.received.subscribe(async (message) => message.meaning === 'unknown-sender' && this.consider(message));
  }

  private async consider({ id, from, text, at }: IncomingMessage): Promise<void> {
    const found = [
      ...(await this.profiles.all()).flatMap((profile) =>
        faultsIn(this.decoders.decode(profile.kind, text, profile), profile),
      ),
      // Inputs are alarms even without a profile, and nobody knows whose names for them would hold.
      ...SITE_KINDS.flatMap((kind) => raisedInputsIn(this.decoders.decode(kind, text))),
    ];
    const priority = PRIORITIES.find((candidate) => found.some((fault) => fault.priority === candidate));
    if (!priority) return;
    const names = [...new Set(found.map(({ name }) => name))].slice(0, 5).join(', ');
    await this.alarms.raise({
      // Of no site, so that a stranger cannot set off a rule and move machinery.
      siteId: null,
      key: `stranger:${from}:${names}`,
      name: `Alarm message from the unknown number ${from}`,
      priority,
      ends: 'on-acknowledgement',
      detail: `It reads as: ${names}. If this is a site's number, enter it there.`,
      text,
      messageId: id,
      at,
    });
  }
}

function faultsIn(content: Content | undefined, profile: Profile): Fault[] {
  const { display, values = [] } = content ?? {};
  return profile.alarms.filter((rule) => {
    if (rule.type === 'screen') return display?.screens.includes(rule.screen);
    return (
      'field' in rule && values.some(({ field, value }) => field === rule.field && value !== null && meets(rule, value))
    );
  });
}

function raisedInputsIn(content: Content | undefined): Fault[] {
  return [...(content?.inputs ?? [])].flatMap(([input, on]) => (on ? [inputOf([], input)] : []));
}
