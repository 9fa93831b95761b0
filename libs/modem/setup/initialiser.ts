import { MINUTE, SECOND } from '../../time';
import { type AtCommands, refusal } from '../commands';
import { type CauseCode, causeOf, type ModemCause, ModemError } from '../errors';
import type { ModemSettings, PinAttempts } from '../options';
import { familyOf, type ModemFamily } from '../presets/families';
import { safeStages } from '../presets/init-string';
import { StoreSelection } from '../sms/store-selection';
import type { ModemState, StatusTracker } from '../status';
import { readIdentity } from './identity';
import { isSetByUser } from './maker-settings';
import { offNetworkCause, readOperator, readOwnNumber, readRegistration, readSignal } from './network';
import { Radio, RADIO_OFF } from './radio';
import { BASIC_QUESTIONS, LAND_LINE_QUESTIONS, SettingsWatch, SMS_QUESTIONS } from './settings-watch';
import { readSimState, unlockSim } from './sim';
import { setUpSms, type SmsSetup } from './sms-setup';
import { modemAnswers, noAnswerError, RESTART_COMMAND, wake } from './wake';
import { Workarounds } from './workarounds';

const LOCKS: CauseCode[] = ['pin-needed', 'pin-refused', 'puk-needed', 'sim-locked'];
/** Many modems look for a SIM, or for a network that has refused them, only when they start. */
const RESTART_AFTER_MS = 15 * MINUTE;

/** For a while after the SIM is ready, some modems refuse SMS settings without saying that it is busy. */
const SETUP_RETRIES = 6;

/** Initialises the modem step by step, and remembers which steps are done. */
export class Initialiser {
  /** Set while the SIM is usable. */
  sms?: SmsSetup;
  readonly stores: StoreSelection;
  readonly workarounds = new Workarounds();
  private readonly radio: Radio;
  private family?: ModemFamily;
  /** The registration command that last said registered. */
  private domain?: string;
  private watch?: SettingsWatch;
  private setupError?: ModemError;
  private identified = false;
  private triesLeft = SETUP_RETRIES;
  private offlineSince?: Date;

  constructor(
    private readonly at: AtCommands,
    private readonly settings: ModemSettings,
    private readonly pinAttempts: PinAttempts,
    private readonly status: StatusTracker,
  ) {
    this.stores = new StoreSelection(at);
    this.radio = new Radio(at, isSetByUser('+COPS', settings.initStrings));
  }

  get configured(): boolean {
    return this.watch !== undefined;
  }

  get condition(): { state: ModemState; cause: ModemCause | null } {
    const { setupError } = this;
    const cause = offNetworkCause(this.status.current.registration);
    if (this.radio.staysOff && (cause ?? setupError?.code === 'no-sim')) return { state: 'offline', cause: RADIO_OFF };
    if (setupError) return { state: LOCKS.includes(setupError.code) ? 'locked' : 'down', cause: causeOf(setupError) };
    return cause ? { state: 'offline', cause } : { state: 'ready', cause: null };
  }

  forget(): void {
    this.watch = this.sms = undefined;
    this.triesLeft = SETUP_RETRIES;
    this.radio.reset();
  }

  /** If the modem refused a part of the SMS set-up, has that set-up repeated, a limited number of times. */
  retryFallback(): void {
    if (this.sms?.usesFallback && this.triesLeft-- > 0) this.sms = undefined;
  }

  /** Does the steps that are still missing. A locked or missing SIM does not throw; it shows in `condition`. */
  async initialise(): Promise<void> {
    const { at, settings, status } = this;
    const { kind = 'gsm' } = settings;
    if (!this.watch) {
      await wake(at, kind);
      await configure(at, settings, status);
      if (!this.identified) await this.identify();
      this.watch = await SettingsWatch.begin(at, kind === 'gsm' ? BASIC_QUESTIONS : LAND_LINE_QUESTIONS);
    }
    if (kind !== 'gsm' || this.sms) return;
    try {
      await this.radio.switchOn(this.setupError?.code === 'no-sim');
      await unlockSim(at, settings, this.pinAttempts);
      const sms = await setUpSms(at, settings, {
        family: this.family,
        stores: this.stores,
        workarounds: this.workarounds,
      });
      await at.unlessIgnored(at.ask('AT+CLIP=1'));
      const ownNumber = (await at.unlessIgnored(readOwnNumber(at))) ?? null;
      status.record({ smsMode: sms.format.mode, storage: sms.storage, ownNumber });
      this.watch = await SettingsWatch.begin(at, SMS_QUESTIONS);
      this.sms = sms;
      this.setupError = undefined;
      await at.unlessIgnored(this.readNetwork());
    } catch (error) {
      if (!(error instanceof ModemError)) throw error;
      this.setupError = error;
      status.record({ registration: 'unknown', operator: null, signal: null });
    }
  }

  /** Forgets the set-up if the modem has lost it. */
  async verify({ unlessFresh = false } = {}): Promise<void> {
    if (!this.watch || (unlessFresh && this.watch.fresh) || (await this.watch.holds())) return;
    this.at.channel.trace.note('The modem has lost its settings');
    this.status.count('reboots');
    this.forget();
  }

  /** Forgets the set-up of SMS if the SIM has been taken out or locked. */
  async verifySim(): Promise<void> {
    if (!this.sms) return;
    const state = await readSimState(this.at).catch((error: unknown) => {
      if (!(error instanceof ModemError)) throw error;
    });
    if (state !== 'READY') this.sms = undefined;
  }

  async readNetwork(): Promise<void> {
    if (!this.sms) return;
    const { at, status, radio } = this;
    let found = await readRegistration(at, this.domain);
    if (offNetworkCause(found.registration) && (await radio.rejoin())) found = await readRegistration(at, this.domain);
    const { registration, domain } = found;
    if (domain) radio.reset();
    this.domain = domain ?? this.domain;
    status.record({ registration });
    const operator = offNetworkCause(registration) ? null : await readOperator(at);
    status.record({ operator, signal: await readSignal(at) });
  }

  async restartIfLongOffline(): Promise<void> {
    const { at } = this;
    const { state } = this.condition;
    this.offlineSince =
      state === 'offline' || state === 'down' ? (this.offlineSince ?? at.clock.steady.now()) : undefined;
    if (!this.offlineSince || at.clock.steady.since(this.offlineSince) < RESTART_AFTER_MS) return;
    this.offlineSince = undefined;
    await at.channel.attempt(RESTART_COMMAND);
    at.channel.markOutOfSync();
  }

  private async identify(): Promise<void> {
    const identity = await readIdentity(this.at);
    const family = (this.family = familyOf(identity));
    this.status.record({ identity, preset: family ? { id: family.id, name: family.name, basis: family.basis } : null });
    this.identified = true;
  }
}

/** Sends the user's strings, then sets what the driver relies on, whatever they did. */
async function configure(at: AtCommands, settings: ModemSettings, status: StatusTracker): Promise<void> {
  for (const stage of (settings.initStrings ?? []).flatMap(safeStages)) {
    if ('pauseMs' in stage) {
      await at.pause(stage.pauseMs);
      continue;
    }
    // ATZ can load a stored profile that turns the results off.
    const reply = await at.channel.attempt(stage.command, 3 * SECOND);
    if (reply && !reply.ok) status.recordError(refusal(stage.command, reply));
    if (!reply && !(await modemAnswers(at, 3))) throw await noAnswerError(at.channel.link.name);
  }
  at.channel.markOutOfSync();
  for (const command of ['ATE0', 'ATS0=0']) await at.ask(command);
  if (settings.kind === 'land-line') await at.firstAccepted(['AT+VCID=1', 'AT#CID=1']);
  else await at.ask('AT+CMEE=1');
}
