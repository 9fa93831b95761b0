import { Injectable } from '@nestjs/common';
import { EscalationStore } from '../escalation/escalation-store';
import { MailServer } from '../mail/mail-server';
import { type ModemCondition, ModemHealth } from '../modems/health/modem-health';
import { carriesSms } from '../modems/modem.entity';
import { PhoneNumbers } from '../sites/phone-numbers';
import { SitesService } from '../sites/sites.service';
import type { SelfTestChoices } from './self-test.schema';

/** A modem that is to be tested. */
export interface TestedModem {
  id: number;
  name: string;
  number: string | null;
  /** The site that an SMS to its number would reach. */
  siteName: string | null;
  /** Why it does not work now. */
  trouble: string | null;
}

export interface SelfTestSetUp {
  modems: TestedModem[];
  hasMailServer: boolean;
  recipient: string | null;
}

const NO_MODEM = 'No GSM modem is in use. Add or enable one under Modems.';
const NO_MAIL_SERVER = 'No mail server is set. Set one under Settings, or in SMTP_URL.';
export const NO_RECIPIENT =
  'There is nobody to mail. Give the self-test an address, or put a contact with one in the default policy.';

/** Reads what a test needs: the modems, the mail server and the recipient. */
@Injectable()
export class SetUpReader {
  constructor(
    private readonly health: ModemHealth,
    private readonly numbers: PhoneNumbers,
    private readonly sites: SitesService,
    private readonly mailServer: MailServer,
    private readonly escalation: EscalationStore,
  ) {}

  async read(choices: SelfTestChoices): Promise<SelfTestSetUp> {
    const modems: TestedModem[] = [];
    for (const modem of await this.health.all()) {
      if (modem.enabled && carriesSms(modem)) modems.push(await this.describe(modem));
    }
    const hasMailServer = (await this.mailServer.describe()).source !== 'none';
    return { modems, hasMailServer, recipient: await this.recipient(choices) };
  }

  async recipient({ email }: SelfTestChoices): Promise<string | null> {
    return email ?? (await this.escalation.defaultContacts()).find((contact) => contact.email)?.email ?? null;
  }

  private async describe({ id, name, knownNumber, working, status }: ModemCondition): Promise<TestedModem> {
    const trouble = working ? null : (status.cause?.message ?? `The modem is ${status.state}`);
    if (!knownNumber) return { id, name, number: null, siteName: null, trouble };
    // A SIM may hold its number in national form.
    const [number = knownNumber] = await this.numbers.candidates(knownNumber);
    const site = (await this.sites.findByNumber(knownNumber)) ?? (await this.sites.findByStartOf(number));
    return { id, name, number, siteName: site?.name ?? null, trouble };
  }
}

/** What keeps the test of one modem from starting, each with its remedy. `null` stands for having no modem. */
export function setUpProblems(modem: TestedModem | null, { hasMailServer, recipient }: SelfTestSetUp): string[] {
  return [
    modem ? numberProblem(modem) : NO_MODEM,
    !hasMailServer && NO_MAIL_SERVER,
    recipient === null && NO_RECIPIENT,
  ].filter((problem) => problem !== false);
}

/** Without a modem it gives one `null`, so that a test is still made and reports that there is no modem. */
export function modemsToTest({ modems }: SelfTestSetUp): (TestedModem | null)[] {
  return modems.length > 0 ? modems : [null];
}

export function allSetUpProblems(setUp: SelfTestSetUp): string[] {
  return [...new Set(modemsToTest(setUp).flatMap((modem) => setUpProblems(modem, setUp)))];
}

function numberProblem({ name, number, siteName }: TestedModem): string | false {
  if (number === null) return `The number of ${name} is not known. Enter it in the modem's settings, under Modems.`;
  if (siteName === null) return false;
  return `An SMS to ${number}, the number of ${name}, would reach the site ${siteName}. Correct one of the two numbers.`;
}
