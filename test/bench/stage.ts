import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { hostOnPty, Network, type Serve, SimulatedModem } from '../../libs/simulator';
import { SystemClock } from '../../libs/time';
import { EmbeddedPostgres } from '../../src/platform/database/embedded/embedded-postgres';
import type { Json } from '../world/api';
import { Mailbox } from '../world/mailbox';
import { query, scratchFolder } from '../world/scratch';
import { ServerProcess } from '../world/server-process';

const LONGEST_WAIT_MS = 300_000;

/** The simulated world of one measurement, and all that has to be cleared away after it. */
export class Stage {
  private static readonly open = new Set<Stage>();
  readonly clock = new SystemClock();
  readonly network = new Network(this.clock);
  private readonly scratch = scratchFolder();
  readonly folder = this.scratch.path;
  private readonly endings: (() => unknown)[] = [this.scratch.remove, () => this.network.close()];
  private modems = 0;
  private cleared?: Promise<void>;

  static async play<Result>(measure: (stage: Stage) => Promise<Result>) {
    const stage = new Stage();
    Stage.open.add(stage);
    try {
      return await measure(stage);
    } finally {
      await stage.clear();
    }
  }

  /** For a run that is broken off, which would otherwise leave daemons and gigabytes behind. */
  static clearAll() {
    return Promise.all([...Stage.open].map((stage) => stage.clear()));
  }

  private clear() {
    return (this.cleared ??= (async () => {
      for (const end of this.endings.toReversed()) await end();
      Stage.open.delete(this);
    })());
  }

  atEnd(end: () => unknown) {
    this.endings.push(end);
  }

  async port(serve: Serve) {
    const host = await hostOnPty(serve);
    this.atEnd(() => host.close());
    return host;
  }

  /** Without a speed, its bytes take no time. */
  async addModem(baud?: number) {
    const modem = new SimulatedModem(this.network, { number: `+4477009001${10 + this.modems++}`, baud });
    this.atEnd(() => modem.close());
    return { modem, host: await this.port(modem.serve) };
  }

  /** A server with its embedded Postgres and a mail server, not yet started. */
  async prepareServer(settings: Record<string, string> = {}) {
    const mailbox = await Mailbox.open();
    const dataDir = join(this.folder, 'data');
    const server = new ServerProcess({
      SITEWIRE_DATA_DIR: dataDir,
      SITEWIRE_ADMIN_EMAIL: 'dispatcher@example.org',
      SMTP_URL: mailbox.url,
      ...settings,
    });
    this.atEnd(() => mailbox.close());
    this.atEnd(() => server.stop());
    const { url } = new EmbeddedPostgres(dataDir);
    const sql = (text: string, parameters?: unknown[]) => query<Json>(url, text, parameters);
    const count = async (rows: string) => Number((await sql(`SELECT count(*) FROM ${rows}`))[0].count);
    return { server, api: server.api, mailbox, url, sql, count };
  }

  async startServer(settings: Record<string, string> = {}) {
    const installation = await this.prepareServer(settings);
    await installation.server.start();
    const [{ durable }] = await installation.sql(
      `SELECT current_setting('fsync') = 'on' AND current_setting('synchronous_commit') = 'on' AS durable`,
    );
    assert(durable, 'Commits must be durable');
    return installation;
  }

  async startWithModem(baud?: number) {
    const { modem, host } = await this.addModem(baud);
    const installation = await this.startServer({
      SITEWIRE_MODEM: host.address,
      SITEWIRE_MODEM_BAUD: String(baud ?? 115200),
    });
    await untilModems(installation, 'ready');
    return { ...installation, modem, host };
  }
}

export type Installation = Awaited<ReturnType<Stage['prepareServer']>>;

/** Looks seldom, so that it takes little from what is being measured. */
export async function until(what: string, holds: () => boolean | Promise<boolean>, everyMs = 100) {
  for (const end = Date.now() + LONGEST_WAIT_MS; !(await holds()); await pause(everyMs)) {
    assert(Date.now() < end, `Waited in vain for ${what}`);
  }
}

export function untilModems({ api }: Installation, wanted: string) {
  return until(`modems that are ${wanted}`, async () => {
    const { items } = await api.get('/modems');
    return items.length > 0 && items.every(({ status }) => status.state === wanted);
  });
}

/** The times at which the next `count` such events happen. */
export async function timesOf(source: EventEmitter, event: string, count: number) {
  const times: number[] = [];
  const progress = new EventEmitter();
  const note = () => times.push(performance.now()) === count && progress.emit('done');
  source.on(event, note);
  try {
    await once(progress, 'done', { signal: AbortSignal.timeout(LONGEST_WAIT_MS) });
    return times;
  } finally {
    source.off(event, note);
  }
}
