import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { type Answerer, IncomingCalls } from '../../calls/incoming-calls';
import { Dialler } from '../dial-up/dialler';
import { LinkProtocols } from '../link-protocols';
import type { LinkPlan } from '../links/link-plans';
import { LinksService, sharedSettingsOf } from '../links/links.service';
import { Poller } from '../polling/poller';
import { Recorder } from '../polling/recorder';
import { Line } from './line';
import { LineDevice } from './line-device';
import { type LineEvents, type Transport, wiredTransport } from './transport';

interface Running {
  line: Line;
  poller: Poller;
  /** What cannot change without opening the line anew. */
  settings: unknown[];
}

export interface Placed extends Running {
  station: LineDevice;
}

/** Spreads the first polls of a server that starts with thousands of lines. */
const STAGGER_MS = 5;

/** The lines that this server runs, and the stations on them. */
@Injectable()
export class RunningLines {
  readonly bySite = new Map<number, Placed>();
  private readonly byName = new Map<string, Running>();
  private readonly closings = new Set<Promise<void>>();

  constructor(
    private readonly protocols: LinkProtocols,
    private readonly dialler: Dialler,
    private readonly recorder: Recorder,
    private readonly links: LinksService,
    private readonly clock: Clock,
    calls: IncomingCalls,
  ) {
    calls.answerWith((ringing) => this.answer(ringing));
  }

  /** Takes off their lines the stations that these plans would not leave where they are. */
  vacate(plans: LinkPlan[]): void {
    for (const plan of plans) {
      const placed = this.bySite.get(plan.site.id);
      if (placed && placed.line.name !== plan.link.lineName) this.remove(plan.site.id);
      const running = this.byName.get(plan.link.lineName);
      if (!running || isDeepStrictEqual(running.settings, settingsOf(plan))) continue;
      for (const siteId of [...running.line.stations.keys()]) this.remove(siteId);
    }
  }

  place(plans: LinkPlan[]): void {
    const touched = new Set<Line>();
    for (const plan of plans) {
      const running = this.byName.get(plan.link.lineName) ?? this.start(plan);
      const station = this.bySite.get(plan.site.id)?.station ?? new LineDevice(plan);
      station.plan = plan;
      running.line.stations.set(station.siteId, station);
      this.bySite.set(station.siteId, { ...running, station });
      running.poller.plan(station, 1 + touched.size * STAGGER_MS);
      touched.add(running.line);
    }
    for (const line of touched) line.stationsChanged();
  }

  /** `gently` lets a poll that is under way finish. */
  remove(siteId: number, { gently = false } = {}): void {
    const placed = this.bySite.get(siteId);
    if (!placed) return;
    const { line, poller, station } = placed;
    this.bySite.delete(siteId);
    line.stations.delete(siteId);
    poller.forget(station);
    if (line.stations.size > 0) return line.stationsChanged();
    this.byName.delete(line.name);
    poller.stop();
    const closing: Promise<void> = line.close({ gently }).finally(() => this.closings.delete(closing));
    this.closings.add(closing);
  }

  /** Resolves when the lines that were given up have let go of their ports and modems. */
  async closed(): Promise<void> {
    await Promise.allSettled(this.closings);
    await this.dialler.idle();
  }

  private start(plan: LinkPlan): Running {
    const events: LineEvents = {
      reachable: (memory) => {
        for (const station of line.stations.values()) {
          Object.assign(station.memory, memory);
          poller.cue(station);
        }
      },
    };
    const line = new Line(plan.link.lineName, this.transportOf(plan, events), {
      clock: this.clock,
      report: (station, findings) => this.recorder.add(station, findings),
      keep: (station, settings) => this.links.changeDevice(station.siteId, settings),
    });
    const poller = new Poller(line, this.recorder, this.clock);
    const running = { line, poller, settings: settingsOf(plan) };
    this.byName.set(line.name, running);
    return running;
  }

  private transportOf({ link: { line }, site }: LinkPlan, events: LineEvents): Transport {
    if (line.type === 'dial-up') return this.dialler.transportOf(line);
    if (line.type !== 'gprs') return wiredTransport(line, this.clock);
    const transport = this.protocols.transportsOf(site.kind).gprs?.(line, events);
    if (!transport) throw new Error(`${site.name} cannot be reached by GPRS`);
    return transport;
  }

  /** Only on the link's own modem, and only if the link says so. Whoever is on the line is then polled. */
  private async answer(ringing: Parameters<Answerer>[0]): Promise<boolean> {
    const placed = this.bySite.get(ringing.site.id);
    if (!placed) return false;
    const { line, poller, station } = placed;
    const { link, whyMute } = station.plan;
    const wanted = link.line.type === 'dial-up' && link.line.answer && link.line.modemId === ringing.modem.record.id;
    if (!wanted || whyMute || line.connection || line.isOpening) return false;
    if (!this.dialler.mayAnswerOn(ringing.modem.record.id)) return false;
    const opened = await this.dialler.answer(ringing);
    if (!opened) return true;
    // A failure is in the link's state by then, and is followed up like that of any poll.
    await line.adopt(opened, station.plan).use(
      async () => {
        for (const each of line.stations.values()) await poller.poll(each, { purpose: 'poll' }).catch(() => undefined);
      },
      { hold: false },
    );
    return true;
  }
}

function settingsOf({ link, family }: LinkPlan): unknown[] {
  return [family.kind, link.line, sharedSettingsOf(family, link.device)];
}
