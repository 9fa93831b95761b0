import { inspect } from 'node:util';
import { Logger, type Type } from '@nestjs/common';
import {
  type Alpha2Settings,
  attachAlpha2,
  type Host,
  hostOnPty,
  hostOnTcp,
  type ModemOptions,
  Network,
  Phone,
  type SentText,
  SimulatedModem,
} from '../../libs/simulator';
import { DAY, HOUR, MINUTE, MovableClock, SECOND } from '../../libs/time';
import { type RunningServer, startServer } from '../../src/application';
import type { Arrival } from '../../src/messages/inbox/incoming-message';
import { Intake } from '../../src/messages/inbox/intake';
import { Pipeline } from '../../src/pipeline/pipeline';
import { Database } from '../../src/platform/database/database';
import type { Role } from '../../src/platform/http';
import { Jobs } from '../../src/platform/jobs/jobs';
import { Log } from '../../src/platform/log';
import { RecurringTasks } from '../../src/platform/recurring-tasks';
import { Environment } from '../../src/platform/settings/environment';
import { Settings } from '../../src/platform/settings/settings';
import type { Site } from '../../src/sites/site.entity';
import { SitesService } from '../../src/sites/sites.service';
import { type Observation } from '../../src/telemetry/observation';
import { Api, type Json, TOKEN } from './api';
import { eventually, fits } from './eventually';
import { Mailbox, type MailWanted } from './mailbox';
import type { Item, Schemas, Wanted } from './replies';
import { migratedDatabase, scratchFolder } from './scratch';
import { unfinishedWork } from './unfinished-work';

export const DISPATCHER = 'dispatcher@example.org';
/** The number of the world's first modem. */
export const OUR_NUMBER = '+4915100000001';

type Variables = Record<string, string | undefined>;

export interface WorldOptions {
  /** Laid over the world's own; `undefined` removes one. */
  settings?: Variables;
  /** `false` for a world without a modem. */
  modem?: Partial<ModemOptions> | false;
  now?: Date;
}

export type Span = Partial<Record<'days' | 'hours' | 'minutes' | 'seconds', number>>;
const msOf = ({ days = 0, hours = 0, minutes = 0, seconds = 0 }: Span) =>
  days * DAY + hours * HOUR + minutes * MINUTE + seconds * SECOND;

/**
 * The real server on Postgres, with a simulated modem on a pty, an SMTP server and a clock that can be moved.
 * An SMS that the test did not expect fails it, and so does an error in the log.
 */
export class World {
  readonly clock: MovableClock;
  readonly network: Network;
  /** With the administrator's token. */
  readonly api = new Api(() => this.server.url);
  readonly folder = scratchFolder();
  readonly log: { level: string; msg: string }[] = [];
  database!: Awaited<ReturnType<typeof migratedDatabase>>;
  mailbox!: Mailbox;
  modem!: SimulatedModem;
  /** Where the first modem is plugged in. */
  port!: Host;
  server!: RunningServer;
  settings: Variables = {};
  private readonly modems = new Map<string, SimulatedModem>();
  private readonly servers = new Set<RunningServer>();
  private readonly cleanUps: (() => unknown)[] = [this.folder.remove];
  private readonly unexpectedSms = new Set<SentText>();
  private readonly allowedErrors: RegExp[] = [];
  private lastNumber = 4915112345600;

  constructor(now?: Date) {
    this.clock = new MovableClock(now);
    this.network = new Network(this.clock.steady);
    this.network.on('text', (sms) => {
      if ([...this.modems.values()].some(({ number }) => number === sms.from)) this.unexpectedSms.add(sms);
    });
    this.atEnd(() => this.network.close());
  }

  async open({ settings, modem }: WorldOptions) {
    [this.database, this.mailbox] = await Promise.all([migratedDatabase(), Mailbox.open()]);
    this.atEnd(() => Promise.all([this.database.remove(), this.mailbox.close()]));
    if (modem !== false) ({ modem: this.modem, port: this.port } = await this.plugIn({ number: OUR_NUMBER, ...modem }));
    this.settings = {
      PORT: '0',
      DATABASE_URL: this.database.url,
      SMTP_URL: this.mailbox.url,
      SITEWIRE_DATA_DIR: this.folder.path,
      SITEWIRE_MODEM: modem === false ? undefined : this.port.address,
      SITEWIRE_ADMIN_EMAIL: DISPATCHER,
      SITEWIRE_API_TOKEN: TOKEN,
      SITEWIRE_TIME_ZONE: 'Europe/Berlin',
      SITEWIRE_LOG_FORMAT: 'json',
      SITEWIRE_LEAST_FREE_MB: '0',
      ...settings,
    };
    const sink = { write: (line: string) => this.log.push(JSON.parse(line)) };
    Logger.overrideLogger(new Log(new Settings(new Environment(this.settings)), sink));
    await this.start();
  }

  /** Starts the server, also after `stop`, and waits until its first modem has shown what state it is in. */
  async start(settings: Variables = {}) {
    Object.assign(this.settings, settings);
    const earlier = this.log.length;
    this.server = await this.launch(this.settings);
    if (!this.settings.SITEWIRE_MODEM) return;
    await eventually(() =>
      expect(this.log.slice(earlier).some(({ msg }) => / is (ready|down|locked|offline)/.test(msg))).toBe(true),
    );
  }

  async stop(server = this.server) {
    if (this.servers.delete(server)) await server.stop();
  }

  async restart(settings?: Variables) {
    await this.stop();
    await this.start(settings);
  }

  /** Another server on the same database, with no modem of its own. */
  async addServer(settings: Variables = {}) {
    const own = { SITEWIRE_MODEM: undefined, SITEWIRE_SERVER_NAME: `server ${this.servers.size + 1}` };
    const server = await this.launch({ ...this.settings, ...own, ...settings });
    return { server, api: new Api(() => server.url), stop: () => this.stop(server) };
  }

  /** A simulated modem that the server has not been told of. */
  async plugIn(options: Partial<ModemOptions> & { tcp?: boolean } = {}) {
    const modem = new SimulatedModem(this.network, { number: this.newNumber(), ...options });
    const port: Host = await (options.tcp ? hostOnTcp(modem.serve) : hostOnPty(modem.serve));
    this.modems.set(port.address, modem);
    this.atEnd(() => (modem.close(), port.close()));
    return { modem, port };
  }

  /** A further modem, added through the API and ready. */
  async addModem(fields: object = {}, options: Parameters<World['plugIn']>[0] = {}) {
    const { modem, port } = await this.plugIn(options);
    const { id } = await this.api.post('/modems', {
      name: `Modem ${this.modems.size}`,
      address: port.address,
      ...fields,
    });
    await this.expectModem(id, 'ready');
    return { id, modem, port };
  }

  /** A site with a simulated α2 behind its number. `fields` go to POST /sites. */
  async addSite(fields: Record<string, unknown> = {}, settings: Alpha2Settings = {}) {
    const body = { name: 'North well', kind: 'alpha2', phone: this.newNumber(), ...fields };
    const { id, name, phone } = await this.api.post('/sites', body);
    const password = fields.smrPassword as string | undefined;
    const controller = attachAlpha2(this.network, phone!, { dispatcher: OUR_NUMBER, password, ...settings });
    this.atEnd(() => controller.close());
    return {
      ...{ id, name, phone: phone!, controller },
      /** The display shows these rows and is sent. */
      shows: (...rows: string[]) => (controller.show(rows), this.settle()),
      /** Any text from its number, perhaps stamped with an earlier time. */
      sends: (text: string, sentAt?: Date) => this.receive(phone!, text, sentAt),
    };
  }

  addPhone(number = this.newNumber()) {
    return new Phone(this.network, number);
  }

  newNumber() {
    return `+${++this.lastNumber}`;
  }

  receive(from: string, text: string, sentAt?: Date) {
    this.network.sendText(from, OUR_NUMBER, text, { sentAt });
    return this.settle();
  }

  /** A site's message with any time, handed to the intake as text. */
  async takeText(site: { id: number; phone: string }, { text, at }: { text: string; at: Date }) {
    await this.queueText({ from: site.phone, text, at }, await this.service(SitesService).get(site.id));
    await this.settle();
  }

  /** Hands an SMS to the intake as text, without waiting for the pipeline. */
  queueText(sms: Pick<Arrival, 'from' | 'text'> & Partial<Arrival>, site?: Site) {
    const now = this.clock.now();
    const usual = { at: now, receivedAt: now, modemId: null, incomplete: false, problem: null };
    return this.service(Intake).addText({ ...usual, channel: 'sms', ...sms }, site);
  }

  /** Values as a poll of the site would give them. */
  poll(site: { id: number }, observation: Observation) {
    return this.service(Pipeline).takePolls([{ ...observation, siteId: site.id }]);
  }

  /** The API for a token of this role. */
  async as(role: Role) {
    const { token } = await this.api.post('/tokens', { name: role, role });
    return this.api.with({ Authorization: `Bearer ${token}` });
  }

  /** Jumps ahead, at once or in steps, and lets the server catch up after each. */
  async advance(span: Span, step: Span = span) {
    for (let left = msOf(span); left > 0; left -= msOf(step)) {
      await this.settle();
      await this.jump(Math.min(left, msOf(step)));
    }
    await this.settle();
  }

  /** Moves the clock and starts the recurring tasks that fell due, without waiting for any work. */
  async jump(ms: number) {
    await this.clock.advance(ms);
    for (const server of this.servers) server.get(RecurringTasks).tick();
  }

  /** Sets the machine's clock, as NTP does, and lets the server notice. The network's clock stays right. */
  async stepClock(span: Span) {
    await this.settle();
    this.clock.step(msOf(span));
    await this.jump(2 * SECOND);
    if (msOf(span) < 0) {
      const ahead = () => this.sql('SELECT kind FROM jobs WHERE planned_at > $1', [this.clock.now()]);
      await eventually(async () => expect(await ahead()).toEqual([]));
    }
    // Spares the test the wait for the next tick.
    await this.service(Jobs).tick();
    await this.settle();
  }

  /** Waits until no job is due, and until every sound modem has nothing left to take in or send. */
  async settle() {
    if (this.servers.size === 0) return;
    await eventually(async () => {
      // Twice, since work moves from modem to database and back while it is being looked for.
      for (let look = 1; look <= 2; look++) {
        const work = await unfinishedWork(this.anyDatabase, this.modems, this.network, this.clock.now());
        if (work.length > 0) throw new Error(`The server has not finished: ${work.join(', ')}`);
      }
    });
  }

  expectEmail(wanted?: MailWanted) {
    return this.mailbox.expect(wanted);
  }

  async expectNoEmail() {
    await this.settle();
    expect(this.mailbox.unseen.map(({ to, subject }) => `${to}: ${subject}`)).toEqual([]);
  }

  /** Waits for an SMS from one of our modems, and takes it. */
  expectSms(wanted: { to?: string | null; from?: string; text?: string | RegExp } = {}) {
    return eventually(() => {
      const sms = [...this.unexpectedSms].find((candidate) => fits(candidate, wanted));
      if (!sms) throw new Error(`No SMS like ${inspect(wanted)} among ${inspect([...this.unexpectedSms])}`);
      this.unexpectedSms.delete(sms);
      const reply = (text: string) => (this.network.sendText(sms.to, sms.from, text), this.settle());
      return { ...sms, reply };
    });
  }

  /** Takes every SMS sent so far, for a test that counts them itself. */
  takeSms() {
    const taken = [...this.unexpectedSms];
    this.unexpectedSms.clear();
    return taken;
  }

  /** Waits for an item of a list whose properties are equal to these, or match them. */
  expectItem<Path extends string>(path: Path, wanted: NoInfer<Wanted<Item<Path>>>): Promise<Item<Path>> {
    return eventually(async () => {
      const items = await this.api.items(path);
      const item = items.find((candidate) => fits(candidate as object, wanted));
      if (!item) throw new Error(`Nothing like ${inspect(wanted)} in ${path}: ${inspect(items.slice(0, 10))}`);
      return item;
    });
  }

  expectAlarm(wanted: Wanted<Schemas['Alarm']> = {}) {
    return this.expectItem('/alarms', wanted);
  }

  expectModem(id: number, state: string) {
    return eventually(async () => {
      const modem = await this.api.get(`/modems/${id}`);
      expect(modem.status).toMatchObject({ state });
      return modem;
    });
  }

  /** Waits until exactly one connection to the database waits for a lock. */
  expectWaitForLock() {
    const waiting = `SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`;
    return eventually(async () => expect(await this.sql(waiting)).toHaveLength(1));
  }

  service<Service>(type: Type<Service>) {
    return this.server.get(type);
  }

  sql(statement: string, parameters?: unknown[]) {
    return this.anyDatabase.rows<Json>(statement, parameters);
  }

  allowLoggedError(pattern: RegExp) {
    this.allowedErrors.push(pattern);
  }

  /** Clean-ups run after the servers have stopped, the last one added first. */
  atEnd(cleanUp: () => unknown) {
    this.cleanUps.unshift(cleanUp);
  }

  async close() {
    await Promise.all([...this.servers].map((server) => this.stop(server)));
    for (const cleanUp of this.cleanUps) await cleanUp();
    const errors = this.log.filter(
      ({ level, msg }) => level === 'error' && !this.allowedErrors.some((allowed) => allowed.test(msg)),
    );
    expect({ unexpectedSms: [...this.unexpectedSms], errors }).toEqual({ unexpectedSms: [], errors: [] });
  }

  private get anyDatabase() {
    return [...this.servers][0]!.get(Database);
  }

  private async launch(settings: Variables) {
    const server = await startServer({
      environment: new Environment(settings),
      postgres: this.database,
      clock: this.clock,
    });
    this.servers.add(server);
    return server;
  }
}
