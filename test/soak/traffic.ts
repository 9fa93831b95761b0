import { setTimeout as pause } from 'node:timers/promises';
import { SECOND } from '../../libs/time';
import { eventually } from '../world/eventually';
import type { Dice } from './dice';
import { PATIENCE, type Stage } from './stage';
import { statusDisplay, type Utility, type Well } from './utility';

export const BYSTANDER = '+4917012345678';

const LONGEST_BACKLOG_SECONDS = 3;

/** Messages, alarms and commands, each with a number of its own, by which the records are checked. */
export class Traffic {
  /** Each as `site id: count`. */
  readonly readings: string[] = [];
  /** The words by which each is known in a mail. */
  readonly alarms: string[] = [];
  /** Those that the API accepted, each as `site id: Set 17`. */
  readonly commands: string[] = [];
  readonly texts: string[] = [];
  readonly problems: string[] = [];
  private readonly requests: Promise<unknown>[] = [];
  private readonly lastValues = new Map<Well, number>();
  private serial = 0;

  constructor(
    private readonly stage: Stage,
    private readonly utility: Utility,
    private readonly dice: Dice,
    private readonly rate: number,
  ) {}

  /** Flows until the faults are over, and until every request has had its answer. */
  async during(faults: Promise<unknown>) {
    const over = new AbortController();
    const flow = async () => {
      while (!over.signal.aborted) {
        const isBehind = await this.isBehind();
        for (let count = 0; count < this.rate; count++) {
          if (!isBehind) this.next();
          await pause(SECOND / this.rate);
        }
      }
    };
    await Promise.all([flow(), faults.finally(() => over.abort())]);
    await Promise.all(this.requests.splice(0));
  }

  /** A slow machine is given time, or it would never catch up. Traffic goes on while Postgres is away. */
  private async isBehind() {
    const { modems, network } = this.stage;
    const inNetwork = Math.min(...modems.map(({ modem }) => network.waitingFor(modem.number)));
    const jobs = await this.stage.sql('SELECT FROM jobs WHERE run_at <= $1', [this.stage.now]).catch(() => []);
    return inNetwork + jobs.length > this.rate * LONGEST_BACKLOG_SECONDS;
  }

  private next() {
    const well = this.dice.pick(this.utility.wells);
    const server = this.dice.pick([0, 1]);
    const kind = this.dice.next();
    const serial = ++this.serial;
    if (kind < 0.55) this.report(well, serial);
    else if (kind < 0.75) this.alarm(well, serial, kind < 0.6);
    else if (kind < 0.93) this.track(this.command(well, serial, server));
    else this.track(this.text(serial, server));
  }

  private track(request: Promise<void>) {
    this.requests.push(request.catch((error: Error) => this.problems.push(error.message)));
  }

  private report(well: Well, serial: number) {
    this.readings.push(`${well.id}: ${serial}`);
    well.controller.show(statusDisplay(serial));
  }

  private alarm(well: Well, serial: number, inParts: boolean) {
    const words = `FAULT-${serial}`;
    this.alarms.push(words);
    well.send(inParts ? `${words} `.padEnd(350, '.') : words);
  }

  /** As a careful client does it: asks the servers in turn, with one key, until one answers. */
  private async command(well: Well, serial: number, server: number) {
    const value = (this.lastValues.get(well) ?? 0) + 1;
    this.lastValues.set(well, value);
    const body = { siteId: well.id, steps: [{ command: 'Set', value }] };
    const reply = await eventually(async () => {
      const { api } = this.stage.servers[server++ % 2]!;
      const answer = await api.call('POST', '/commands', body, { 'Idempotency-Key': String(serial) });
      if (answer.status === 503) throw new Error(answer.body.detail);
      return answer;
    }, PATIENCE);
    if (reply.status < 300) this.commands.push(`${well.id}: Set ${value}`);
    // A site's queue may be full.
    else if (reply.status !== 409) throw new Error(`A command got ${reply.status}: ${reply.body.detail}`);
  }

  /** It has no key, so it is asked for once, whatever comes of it. */
  private async text(serial: number, server: number) {
    const text = `Note ${serial}`;
    const { api } = this.stage.servers[server]!;
    const reply = await api.call('POST', '/messages', { to: BYSTANDER, text }).catch(() => undefined);
    if (!reply || reply.status === 503) return;
    if (reply.status >= 300) throw new Error(`A text got ${reply.status}: ${reply.body.detail}`);
    this.texts.push(text);
  }
}
