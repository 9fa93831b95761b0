import { type Link, openLink, parseAddress } from '../../link';
import { AtChannel } from '../at/channel';
import { AtTrace } from '../at/trace';
import { AtCommands } from '../commands';
import { causeOf } from '../errors';
import { familyOf, type ModemFamily } from '../presets/families';
import type { ModemKind } from '../presets/presets';
import { readIdentity } from '../setup/identity';
import { readMakerSetting } from '../setup/maker-settings';
import { offNetworkCause, readOperator, readRegistration, readSignal } from '../setup/network';
import { isRadioOff, readFunctionality } from '../setup/radio';
import { lockedBy, readSimState } from '../setup/sim';
import { readServiceCentre } from '../setup/sms-setup';
import { modemAnswers, noAnswerError } from '../setup/wake';
import { readStores } from '../sms/store-selection';
import { findSpeed, type ProbeOptions } from './find-speed';

export interface Finding {
  step: 'port' | 'modem' | 'preset' | 'radio' | 'sim' | 'network' | 'signal' | 'storage' | 'smsc';
  verdict: 'ok' | 'warning' | 'failed';
  detail: string;
  remedy?: string;
}

type Result = Omit<Finding, 'step'>;

/** What earlier checks have found out, for later checks. */
interface KnownFacts {
  family?: ModemFamily;
}

/** Resolves with undefined if the check does not apply to this modem. */
type Check = (at: AtCommands, known: KnownFacts) => Promise<Result | undefined>;

const PIN_REMEDY = 'The doctor sends no PIN. Enter it in the modem’s settings, start the server, and ask again.';

const ok = (detail: string): Result => ({ verdict: 'ok', detail });
const warning = (detail: string, remedy: string): Result => ({ verdict: 'warning', detail, remedy });

function failed(error: unknown): Result {
  const { message, remedy } = causeOf(error);
  return { verdict: 'failed', detail: message, remedy };
}

/** Checks a modem step by step. It only asks: no PIN is sent, and no message is read or deleted. */
export async function* examineModem(
  address: string,
  options: ProbeOptions & { kind?: ModemKind },
): AsyncGenerator<Finding> {
  const { clock, open = openLink, signal = new AbortController().signal } = options;
  let link: Link;
  let speed: number | undefined;
  try {
    if (parseAddress(address).kind === 'serial') speed = await findSpeed(address, options);
    link = await open(address, { ...options, baudRate: speed ?? options.baudRate });
  } catch (error) {
    yield { step: 'port', ...failed(error) };
    return;
  }
  try {
    yield { step: 'port', ...portResult(address, speed, options.baudRate) };
    const at = new AtCommands(new AtChannel(link, clock, new AtTrace(clock), () => undefined), clock, signal);
    const known: KnownFacts = {};
    for (const [step, check] of options.kind === 'land-line' ? STEPS.slice(0, 1) : STEPS) {
      const result = await check(at, known).catch(failed);
      if (!result) continue;
      yield { step, ...result };
      if (result.verdict !== 'ok' && ['modem', 'radio', 'sim'].includes(step)) return;
    }
  } finally {
    await link.close();
  }
}

function portResult(address: string, found: number | undefined, set: number | undefined): Result {
  if (!found) return ok(`${address} is open`);
  const detail = `${address} answers at ${found} baud`;
  return set && set !== found ? warning(`${detail}, not at ${set}`, `Set the speed to ${found}.`) : ok(detail);
}

async function checkModem(at: AtCommands, known: KnownFacts): Promise<Result> {
  if (!(await modemAnswers(at, 2))) throw await noAnswerError(at.channel.link.name);
  const { manufacturer, model, revision } = await readIdentity(at);
  known.family = familyOf({ manufacturer, model });
  return ok([manufacturer, model, revision].filter(Boolean).join(' ') || 'It answers but does not name itself');
}

async function checkPreset(at: AtCommands, { family }: KnownFacts): Promise<Result | undefined> {
  if (!family) return undefined;
  const problems: string[] = [];
  for (const setting of family.settings) {
    const { name, key, wanted, risk } = setting;
    const present = await readMakerSetting(at, setting);
    if (present !== undefined && present !== wanted)
      problems.push(`${name}${key ? ` "${key}"` : ''} is ${present}: ${risk}`);
  }
  if (problems.length === 0) return ok(`${family.name}. Basis: ${family.basis}`);
  return warning(`${family.name}. ${problems.join('; ')}`, 'Start the server, which tries to correct the setting.');
}

async function checkRadio(at: AtCommands): Promise<Result | undefined> {
  const level = await readFunctionality(at);
  if (!isRadioOff(level)) return undefined;
  const detail = `The radio is switched off (+CFUN is ${level}), so the checks end here`;
  return warning(detail, 'Start the server, which switches it on, and ask again.');
}

async function checkSim(at: AtCommands): Promise<Result> {
  const state = await readSimState(at);
  if (state === 'READY') return ok('The SIM is ready');
  const lock = lockedBy(state);
  return state === 'SIM PIN' ? warning(`${lock.message}, so the checks end here`, PIN_REMEDY) : failed(lock);
}

async function checkNetwork(at: AtCommands): Promise<Result> {
  const { registration } = await readRegistration(at);
  const cause = offNetworkCause(registration);
  if (cause) return { verdict: 'failed', detail: cause.message, remedy: cause.remedy };
  if (registration === 'unknown')
    return warning('The modem does not say whether it is on a network', 'Send a test message to find out.');
  return ok(`Registered with ${(await readOperator(at)) ?? 'an unnamed network'} (${registration})`);
}

async function checkSignal(at: AtCommands): Promise<Result> {
  const signal = await readSignal(at);
  const detail = signal ? `${signal.percent} % (${signal.dbm} dBm)` : 'The signal strength is not known';
  return signal && !signal.weak ? ok(detail) : warning(detail, 'Move the aerial, or fit an outdoor one.');
}

async function checkStorage(at: AtCommands): Promise<Result> {
  const stores = await readStores(at);
  const storage = stores[2] ?? stores[0];
  if (!storage) return warning('The modem does not describe its storage', 'Send it a test message.');
  if (storage.total === 0) {
    return warning(`The store ${storage.name} has no room at all`, 'Start the server, which looks for another.');
  }
  const detail = `${storage.used} of ${storage.total} slots in ${storage.name} are used`;
  return storage.used < storage.total ? ok(detail) : warning(detail, 'Start the server, which empties it.');
}

async function checkServiceCentre(at: AtCommands): Promise<Result> {
  const smsc = await readServiceCentre(at);
  return smsc ? ok(smsc) : warning('No service centre number is set', 'Set the one that the SIM’s operator gives.');
}

const STEPS: [Finding['step'], Check][] = [
  ['modem', checkModem],
  ['preset', checkPreset],
  ['radio', checkRadio],
  ['sim', checkSim],
  ['network', checkNetwork],
  ['signal', checkSignal],
  ['storage', checkStorage],
  ['smsc', checkServiceCentre],
];
