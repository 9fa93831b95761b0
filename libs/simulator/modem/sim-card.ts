import { AtError } from './reply';

const PIN_TRIES = 3;
const PUK_TRIES = 10;

export class SimCard {
  inserted = true;
  pinTriesLeft = PIN_TRIES;
  pukTriesLeft = PUK_TRIES;
  /** Every PIN that was tried, right or wrong. */
  pinAttempts = 0;
  private unlocked = false;

  constructor(
    public pin: string | undefined,
    private readonly puk: string,
  ) {}

  get state(): 'READY' | 'SIM PIN' | 'SIM PUK' | 'absent' | 'dead' {
    if (!this.inserted) return 'absent';
    if (this.pukTriesLeft === 0) return 'dead';
    if (this.pinTriesLeft === 0) return 'SIM PUK';
    return this.pin === undefined || this.unlocked ? 'READY' : 'SIM PIN';
  }

  /** Refuses a command that needs the card, with the code for its state. */
  require(family: 'CME' | 'CMS'): void {
    const { state } = this;
    if (state === 'READY') return;
    const codes = { absent: [10, 310], 'SIM PIN': [11, 311], 'SIM PUK': [12, 316], dead: [13, 313] } as const;
    throw new AtError(family, codes[state][family === 'CME' ? 0 : 1]);
  }

  enterPin(pin: string): void {
    if (this.state !== 'SIM PIN') this.refuseCode();
    this.pinAttempts++;
    if (pin !== this.pin) {
      this.pinTriesLeft--;
      throw new AtError('CME', 16);
    }
    this.unlock();
  }

  enterPuk(puk: string, newPin: string): void {
    if (this.state !== 'SIM PUK') this.refuseCode();
    if (puk !== this.puk) {
      this.pukTriesLeft--;
      throw new AtError('CME', 16);
    }
    this.pin = newPin;
    this.pukTriesLeft = PUK_TRIES;
    this.unlock();
  }

  powerOff(): void {
    this.unlocked = false;
  }

  private unlock(): void {
    this.unlocked = true;
    this.pinTriesLeft = PIN_TRIES;
  }

  private refuseCode(): never {
    this.require('CME');
    throw new AtError('CME', 3);
  }
}
