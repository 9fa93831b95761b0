/** A modem that is to be tested. */
export interface Target {
  id: number;
  name: string;
  number: string | null;
  /** The site that an SMS to its number would reach. */
  siteName: string | null;
  /** Why it does not work now. */
  trouble: string | null;
}

export interface SetUp {
  targets: Target[];
  hasMailServer: boolean;
  recipient: string | null;
}

const NO_MODEM = 'No GSM modem is in use. Add or enable one under Modems.';
const NO_MAIL_SERVER = 'No mail server is set. Set one under Settings, or in SMTP_URL.';
export const NO_RECIPIENT =
  'There is nobody to mail. Give the self-test an address, or put a contact with one in the default policy.';

/** What keeps the test of one modem from starting, each with its remedy. `null` stands for having no modem. */
export function obstaclesTo(target: Target | null, { hasMailServer, recipient }: SetUp): string[] {
  return [
    target ? numberObstacle(target) : NO_MODEM,
    !hasMailServer && NO_MAIL_SERVER,
    recipient === null && NO_RECIPIENT,
  ].filter((obstacle) => obstacle !== false);
}

/** Having no modem is a result too, so there is always something to test. */
export function testedIn({ targets }: SetUp): (Target | null)[] {
  return targets.length > 0 ? targets : [null];
}

export function allObstacles(setUp: SetUp): string[] {
  return [...new Set(testedIn(setUp).flatMap((target) => obstaclesTo(target, setUp)))];
}

function numberObstacle({ name, number, siteName }: Target): string | false {
  if (number === null) return `The number of ${name} is not known. Enter it in the modem's settings, under Modems.`;
  if (siteName === null) return false;
  return `An SMS to ${number}, the number of ${name}, would reach the site ${siteName}. Correct one of the two numbers.`;
}
