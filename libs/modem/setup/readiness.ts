import { MINUTE } from '../../time';
import type { Commands } from '../commands';
import { type Cause, causeOf, type CauseCode, ModemError } from '../errors';
import type { ModemSettings, PinAttempts } from '../options';
import type { ModemState, StatusBoard } from '../status';
import { configure, readIdentity } from './configure';
import { offNetwork, readOperator, readOwnNumber, readRegistration, readSignal } from './network';
import { BASIC_QUESTIONS, LAND_LINE_QUESTIONS, SettingsWatch, SMS_QUESTIONS } from './settings-watch';
import { unlockSim } from './sim';
import { setUpSms, type SmsSetup } from './sms-setup';
import { RESTART, wake } from './wake';

const LOCKS: CauseCode[] = ['pin-needed', 'pin-refused', 'puk-needed', 'sim-locked'];
/** Many modems look for a SIM, or for a network that has refused them, only when they start. */
const RESTART_AFTER_MS = 15 * MINUTE;

/** For a while after the SIM is ready, some modems refuse SMS settings without saying that it is busy. */
const SECOND_TRIES = 6;

/** How far the modem has been brought towards use, and the steps that bring it further. */
export class Readiness {
  /** Set while the SIM is usable. */
  sms?: SmsSetup;
  private watch?: SettingsWatch;
  private obstacle?: ModemError;
  private identified = false;
  private triesLeft = SECOND_TRIES;
  private strandedSince?: Date;

  constructor(
    private readonly at: Commands,
    private readonly settings: ModemSettings,
    private readonly pinAttempts: PinAttempts,
    private readonly status: StatusBoard,
  ) {}

  get configured(): boolean {
    return this.watch !== undefined;
  }

  get condition(): { state: ModemState; cause: Cause | null } {
    const { obstacle } = this;
    if (obstacle) return { state: LOCKS.includes(obstacle.code) ? 'locked' : 'down', cause: causeOf(obstacle) };
    const cause = offNetwork(this.status.current.registration);
    return cause ? { state: 'offline', cause } : { state: 'ready', cause: null };
  }

  forget(): void {
    this.watch = this.sms = undefined;
    this.triesLeft = SECOND_TRIES;
  }

  /** Has SMS set up again if the modem refused a part of that, and has not refused it often. */
  doubtMakeshift(): void {
    if (this.sms?.makeshift && this.triesLeft-- > 0) this.sms = undefined;
  }

  /** Does what is still to do. A SIM that is locked or missing is a condition, not a failure. */
  async establish(): Promise<void> {
    const { at, settings, status } = this;
    const { kind = 'gsm' } = settings;
    if (!this.watch) {
      await wake(at, kind);
      await configure(at, settings, status);
      if (!this.identified) status.record({ identity: await readIdentity(at) });
      this.identified = true;
      this.watch = await SettingsWatch.begin(at, kind === 'gsm' ? BASIC_QUESTIONS : LAND_LINE_QUESTIONS);
    }
    if (kind !== 'gsm' || this.sms) return;
    try {
      await unlockSim(at, settings, this.pinAttempts);
      const sms = await setUpSms(at, settings);
      await at.ask('AT+CLIP=1');
      status.record({ smsMode: sms.mode, storage: sms.storage, ownNumber: await readOwnNumber(at) });
      this.watch = await SettingsWatch.begin(at, SMS_QUESTIONS);
      this.sms = sms;
      this.obstacle = undefined;
      await this.readNetwork();
    } catch (error) {
      if (!(error instanceof ModemError)) throw error;
      this.obstacle = error;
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

  async readNetwork(): Promise<void> {
    if (!this.sms) return;
    const { at, status } = this;
    const registration = await readRegistration(at);
    const operator = offNetwork(registration) ? null : await readOperator(at);
    status.record({ registration, operator, signal: await readSignal(at) });
  }

  async restartIfStranded(): Promise<void> {
    const { at } = this;
    const { state } = this.condition;
    this.strandedSince =
      state === 'offline' || state === 'down' ? (this.strandedSince ?? at.clock.steady.now()) : undefined;
    if (!this.strandedSince || at.clock.steady.since(this.strandedSince) < RESTART_AFTER_MS) return;
    this.strandedSince = undefined;
    await at.channel.attempt(RESTART);
    at.channel.distrust();
  }
}
