import { Injectable } from '@nestjs/common';
import { ExchangeError } from '../../../libs/exchange';
import { MINUTE } from '../../../libs/time';
import { OwnerCalls } from '../../platform/database/owner-calls';
import { Conflict, Refusal, Unavailable } from '../../platform/errors';
import { LineLeases } from '../lines/line-leases';
import type { RunningDevice } from '../lines/running-lines';
import { LinkPlans } from '../links/link-plans';
import { CALL_BLOCK_WARNING } from '../links/links.service';
import { describeFailure } from '../steps';

/** Input and output travel as JSON. */
export type LineCall<Input, Output> = (siteId: number, input: Input) => Promise<Output>;

/** Enough to wait for a modem, dial, and ask. */
const LONGEST_REQUEST = 4 * MINUTE;

/** Runs a request on the server that has a site's line, whichever server was asked. */
@Injectable()
export class LineCalls {
  constructor(
    private readonly calls: OwnerCalls,
    private readonly plans: LinkPlans,
    private readonly leases: LineLeases,
  ) {}

  /** Call in a constructor. */
  define<Input, Output>(
    kind: string,
    handler: (placed: RunningDevice, input: Input) => Output | Promise<Output>,
    timeoutMs = LONGEST_REQUEST,
  ): LineCall<Input, Output> {
    const call = this.calls.define(kind, timeoutMs, async (request: { id: number; revision: number; input: Input }) => {
      try {
        return await handler(await this.leases.find(request.id, request.revision), request.input);
      } catch (error) {
        throw refusalOf(error);
      }
    });
    return async (siteId, input) => {
      const { link, site } = await this.plans.get(siteId);
      if (!link.enabled) throw new Conflict(`The link of ${site.name} is switched off.`);
      await this.leases.claim(link.lease);
      return call(link.lease, { id: siteId, revision: link.revision, input });
    };
  }
}

/** A call switches a site's CD (call detection) block, so a person's request dials it only if that is intended. */
export function refuseIfCallSwitches({ line, device }: RunningDevice, intended = false): void {
  if (device.plan.hasCallBlock && !line.connection && !intended)
    throw new Conflict(`${CALL_BLOCK_WARNING} Open a session or a bridge with switchCallBlock to call all the same.`);
}

function refusalOf(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const refused =
    error instanceof RangeError ||
    (error instanceof ExchangeError && ['refused', 'tripped', 'unexpected-reply'].includes(error.reason));
  return refused ? new Conflict(describeFailure(error)) : new Unavailable(describeFailure(error));
}
