import { Injectable, Logger } from '@nestjs/common';
import type { Link } from '../../../libs/link';
import { Clock, MINUTE } from '../../../libs/time';
import { Conflict, messageOf } from '../../platform/errors';
import { ServerName } from '../../platform/settings/server-name';
import { AuditService } from '../../users/audit/audit.service';
import type { Line } from '../lines/line';
import type { RunningDevice } from '../lines/running-lines';
import { type LineCall, LineCalls, refuseIfCallSwitches } from '../sessions/line-calls';
import type { BridgeView, NewBridge } from '../sessions/sessions.schema';
import { Bridge } from './bridge';

type Request = NewBridge & { requestedBy: string };

interface Open {
  bridge: Bridge;
  facts: Pick<BridgeView, 'server' | 'host' | 'port' | 'openedBy' | 'endsAt'>;
  ended: Promise<void>;
}

/** A person needs a while to set up the programming software, and to think. */
const SHORTEST_IDLE = 5 * MINUTE;

/** Lends lines to programming software. What crosses a bridge is counted but never recorded: it may hold passwords. */
@Injectable()
export class Bridges {
  readonly open: LineCall<Request, BridgeView>;
  readonly close: LineCall<string, void>;
  private readonly byLine = new WeakMap<Line, Open>();

  constructor(
    private readonly audit: AuditService,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    calls: LineCalls,
  ) {
    this.open = calls.define('open-bridge', (placed, request) => this.start(placed, request));
    this.close = calls.define('close-bridge', async ({ line }, actor) => {
      const open = this.byLine.get(line);
      open?.bridge.close(`${actor} closed it.`);
      if (!open && line.isLent) await line.hangUp(`${actor} hung up.`);
      await open?.ended;
    });
  }

  viewOf(line: Line): BridgeView | null {
    const open = this.byLine.get(line);
    return open ? viewOf(open) : null;
  }

  private async start(placed: RunningDevice, request: Request): Promise<BridgeView> {
    const { line, device, poller } = placed;
    const { host, minutes, requestedBy } = request;
    refuseIfCallSwitches(placed, request.switchCallBlock);
    const bridge = new Bridge(this.clock);
    // The port is opened first, so that no call is paid for when the port is in use.
    const port = await bridge.listen(host, request.port).catch((error: unknown) => {
      throw new Conflict(`The port cannot be opened: ${messageOf(error)}`);
    });
    const note = (action: string, details: object): Promise<void> =>
      this.audit
        .record({ actor: requestedBy, action, target: `/sites/${device.siteId}/link/bridge`, details })
        .catch((error: unknown) => new Logger('Bridge').warn(`${action} (not audited: ${messageOf(error)})`));
    bridge.clients.add((client) => void note('Connect to a bridge', { client }));

    return new Promise((resolve, reject) => {
      const borrow = async (link: Link): Promise<string> => {
        const limit = line.connection?.endsAt?.getTime() ?? Infinity;
        const endsAt = new Date(Math.min(this.clock.fromNow(minutes * MINUTE).getTime(), limit));
        const facts = {
          server: this.serverName.value,
          host,
          port,
          openedBy: requestedBy,
          endsAt: endsAt.toISOString(),
        };
        const { limits } = line.transport;
        this.byLine.set(line, { bridge, facts, ended });
        resolve(viewOf({ bridge, facts }));
        const reason = await bridge.carry(link, { endsAt, idleMs: limits && Math.max(limits.idleMs, SHORTEST_IDLE) });
        await note('End a bridge', { reason, bytesToSite: bridge.bytesToSite, bytesFromSite: bridge.bytesFromSite });
        this.byLine.delete(line);
        return reason;
      };
      const ended = line
        .lend({ plan: device.plan, purpose: 'bridge', requestedBy }, borrow)
        .catch(reject)
        .finally(() => {
          bridge.close('The line could not be opened.');
          poller.resume();
        });
    });
  }
}

function viewOf({ bridge: { client, bytesToSite, bytesFromSite }, facts }: Omit<Open, 'ended'>): BridgeView {
  return { ...facts, client, bytesToSite, bytesFromSite };
}
