import { Injectable } from '@nestjs/common';
import { Audience } from '../escalation/steps/audience';
import { MailServer } from '../mail/mail-server';
import { type ModemCondition, ModemHealth } from '../modems/health/modem-health';
import { PhoneNumbers } from '../sites/phone-numbers';
import { SitesService } from '../sites/sites.service';
import type { SetUp, Target } from './obstacles';
import type { SelfTestChoices } from './self-test.schema';

/** Gathers what a test needs from the other stages. */
@Injectable()
export class SetUpReader {
  constructor(
    private readonly modems: ModemHealth,
    private readonly numbers: PhoneNumbers,
    private readonly sites: SitesService,
    private readonly mailServer: MailServer,
    private readonly audience: Audience,
  ) {}

  async read(choices: SelfTestChoices): Promise<SetUp> {
    const targets: Target[] = [];
    for (const modem of await this.modems.all()) {
      if (modem.enabled && modem.line.kind === 'gsm') targets.push(await this.targetOf(modem));
    }
    const hasMailServer = (await this.mailServer.describe()).source !== 'none';
    return { targets, hasMailServer, recipient: await this.recipient(choices) };
  }

  async recipient({ email }: SelfTestChoices): Promise<string | null> {
    return email ?? (await this.audience.fallback('email')).find(({ contact }) => contact.email)?.contact.email ?? null;
  }

  private async targetOf({ id, name, knownNumber, working, status }: ModemCondition): Promise<Target> {
    const trouble = working ? null : (status.cause?.message ?? `The modem is ${status.state}`);
    if (!knownNumber) return { id, name, number: null, siteName: null, trouble };
    // A SIM may hold its number in national form.
    const [number = knownNumber] = await this.numbers.candidates(knownNumber);
    const site = (await this.sites.findByNumber(knownNumber)) ?? (await this.sites.findByStartOf(number));
    return { id, name, number, siteName: site?.name ?? null, trouble };
  }
}
