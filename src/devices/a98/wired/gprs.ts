import { Logger } from '@nestjs/common';
import { z } from 'zod';
import { A98Endpoint } from '../../../../libs/a98';
import { PriorityLock } from '../../../../libs/exchange';
import { MINUTE } from '../../../../libs/time';
import { type LineEvents, type Opened, type Transport, WIRED_PACE } from '../../../remote-access/lines/transport';
import type { LineOf } from '../../../remote-access/links/line.schema';

interface Port {
  endpoint: A98Endpoint;
  adapters: Map<number, LineEvents>;
}

const MOST_STRANGERS_LOGGED = 20;

const addressSchema = z.object({ host: z.string(), port: z.int() });

/** The UDP ports on which adapters announce themselves. One is open only while a link names it. */
export class GprsPorts {
  private readonly ports = new Map<string, Port>();
  private readonly turns = new PriorityLock();

  transportOf(line: LineOf<'gprs'>, events: LineEvents): Transport {
    return {
      // An adapter that has been acknowledged announces itself only every few minutes.
      pace: { ...WIRED_PACE, attempts: 5, retryMs: MINUTE },
      open: ({ plan }) => this.turns.run('poll', () => this.open(line, events, plan.state.memory.lastSeen)),
      close: () => this.turns.run('poll', () => this.leave(line)),
    };
  }

  private async open(line: LineOf<'gprs'>, events: LineEvents, lastSeen: unknown): Promise<Opened> {
    const port = this.ports.get(keyOf(line)) ?? (await this.listen(line));
    const link = port.endpoint.adapter(line.serial, addressSchema.safeParse(lastSeen).data);
    port.adapters.set(line.serial, events);
    // A link ends with a cause only if its socket has failed. The next link that is opened then gets a new socket.
    return { link, ended: ({ cause }) => cause && this.ports.delete(keyOf(line)) };
  }

  private async listen(line: LineOf<'gprs'>): Promise<Port> {
    const port: Port = { endpoint: await A98Endpoint.listen(line), adapters: new Map() };
    port.endpoint.onAnnouncement(({ serial, from, moved }) => {
      if (moved) port.adapters.get(serial)?.reachable({ lastSeen: from });
    });
    const logged = new Set<number>();
    port.endpoint.onStranger(({ serial, from }) => {
      if (serial === undefined || logged.has(serial) || logged.size >= MOST_STRANGERS_LOGGED) return;
      logged.add(serial);
      new Logger('GPRS').warn(`An A-98 at ${from.host} announces the serial number ${serial}, which no link has`);
    });
    this.ports.set(keyOf(line), port);
    return port;
  }

  private async leave(line: LineOf<'gprs'>): Promise<void> {
    const port = this.ports.get(keyOf(line));
    if (!port?.adapters.delete(line.serial) || port.adapters.size > 0) return;
    this.ports.delete(keyOf(line));
    await port.endpoint.close();
  }
}

function keyOf({ host, port }: LineOf<'gprs'>): string {
  return `${host} ${port}`;
}
