import { SECOND } from '../../time';
import { AtReply } from '../at/reply';
import { type AtCommands, failedWith, refusal } from '../commands';
import { causeOf, messageOf, ModemError } from '../errors';
import type { ModemSettings, PinAttempts } from '../options';
import { isPin } from '../settings-problem';
import { isRegistered, readRegistration } from './network';

const SIM_TIMEOUT_MS = 20 * SECOND;

/** The second PIN guards only such things as the list of fixed numbers. SMS work without it. */
const USABLE = /^(READY|SIM PIN2|SIM PUK2)$/;
const LOCKED = /^(SIM PIN|SIM PUK|PH[-_].*)$/;
const ABSENT = /^NOT (INSERTED|READY)$/;
// Not inserted, failure, and wrong.
const ABSENT_ERRORS = ['CME 10', 'CMS 310', 'CME 13', 'CMS 313', 'CME 15', 'CMS 315'];

/** `READY` if SMS can work; otherwise `SIM PIN`, `SIM PUK` or another lock's name. */
export async function readSimState(at: AtCommands): Promise<string> {
  const asking = at.ask('AT+CPIN?', { completeAt: '+CPIN', timeoutMs: SIM_TIMEOUT_MS });
  const reply = (await at.unlessIgnored(asking)) ?? new AtReply('nothing', [], []);
  const state = reply.fields('+CPIN')[0]?.toUpperCase() ?? '';
  if (USABLE.test(state) || failedWith(reply, 'CME 17', 'CME 18', 'CMS 317', 'CMS 318')) return 'READY';
  if (LOCKED.test(state)) return state;
  if (failedWith(reply, 'CME 11', 'CMS 311')) return 'SIM PIN';
  if (failedWith(reply, 'CME 12', 'CMS 316')) return 'SIM PUK';
  if (!ABSENT.test(state) && !failedWith(reply, ...ABSENT_ERRORS)) {
    // The answer says nothing clear. A modem that is on a network has a SIM that works.
    if (isRegistered((await readRegistration(at)).registration)) return 'READY';
    if (/PIN|PUK|LOCK/.test(state)) return state;
  }
  throw new ModemError(
    'no-sim',
    `The SIM cannot be read. ${state || causeOf(refusal('AT+CPIN?', reply)).message}`,
    'Switch the modem off and insert or reseat the SIM. If this is a land-line modem, set it up as one.',
  );
}

/** Resolves once the SIM is usable. The PIN is sent at most once until the SIM has been seen unlocked. */
export async function unlockSim(at: AtCommands, settings: ModemSettings, attempts: PinAttempts): Promise<void> {
  let state = await readSimState(at);
  if (state === 'SIM PIN' && settings.pin) {
    if (!(await claim(attempts))) throw pinRefused();
    const reply = await at.channel.ask(`AT+CPIN=${quote(settings, settings.pin)}`, { timeoutMs: SIM_TIMEOUT_MS });
    state = await readSimState(at);
    for (let waits = 0; reply.ok && state === 'SIM PIN' && waits < 20; waits += 1) {
      await at.pause(SECOND / 2);
      state = await readSimState(at);
    }
    if (state === 'SIM PIN') throw pinRefused();
  }
  if (state !== 'READY') throw lockedBy(state);
  // If this fails, the attempt stays on record. That is safe: the PIN is then not sent again.
  if (settings.pin) await attempts.clear().catch((error: unknown) => at.channel.trace.note(messageOf(error)));
}

export async function unblockSim(at: AtCommands, settings: ModemSettings, puk: string, newPin: string): Promise<void> {
  if (!/^\d{8}$/.test(puk) || !isPin(newPin)) {
    throw new ModemError('bad-setting', 'A PUK is 8 digits and a PIN 4 to 8', 'Check both and try again.');
  }
  if ((await readSimState(at)) !== 'SIM PUK') {
    throw new ModemError('refused', 'The SIM is not asking for its PUK', 'Look at the modem’s state.');
  }
  const command = `AT+CPIN=${quote(settings, puk)},${quote(settings, newPin)}`;
  const reply = await at.channel.ask(command, { timeoutMs: SIM_TIMEOUT_MS });
  if (!reply.ok) throw refusal(command, reply);
}

export function lockedBy(state: string): ModemError {
  if (state === 'SIM PIN')
    return new ModemError('pin-needed', 'The SIM wants its PIN', 'Enter it in the modem’s settings.');
  if (state === 'SIM PUK') {
    const remedy = 'Have an administrator unblock it with the PUK from the operator’s letter.';
    return new ModemError('puk-needed', 'The SIM is blocked after three wrong PINs', remedy);
  }
  return new ModemError('sim-locked', `The modem wants the code ${state}`, 'Ask the supplier of the modem or the SIM.');
}

async function claim(attempts: PinAttempts): Promise<boolean> {
  try {
    return await attempts.claim();
  } catch (error) {
    if (error instanceof ModemError) throw error;
    const message = `The PIN was not sent, because the attempt could not be recorded: ${messageOf(error)}`;
    throw new ModemError('pin-needed', message, 'Check the database. The PIN is sent once it is back.');
  }
}

function pinRefused(): ModemError {
  return new ModemError(
    'pin-refused',
    'The SIM did not accept the PIN. It is not tried again, as the third wrong one blocks the SIM',
    'Correct the PIN in the modem’s settings. If it is right, change whether it is sent in quotation marks.',
  );
}

function quote({ quotePin = true }: ModemSettings, code: string): string {
  return quotePin ? `"${code}"` : code;
}
