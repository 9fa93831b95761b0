import { Injectable } from '@nestjs/common';
import { SECOND } from '../../../libs/time';
import { Bridges } from '../bridge/bridges';
import type { RunningDevice } from '../lines/running-lines';
import { PollRecorder } from '../polling/poll-recorder';
import { type LineCall, LineCalls, refuseIfCallSwitches } from './line-calls';
import type { FramesView, NewSession, LineSessionView } from './sessions.schema';

export interface Requester {
  requestedBy: string;
}

const QUICK = 10 * SECOND;

/** What a person does with a line as a whole. */
@Injectable()
export class LineSessions {
  readonly show: LineCall<null, LineSessionView>;
  readonly open: LineCall<Requester & NewSession, LineSessionView>;
  readonly hangUp: LineCall<Requester, void>;
  readonly poll: LineCall<Requester, void>;
  readonly frames: LineCall<number, FramesView>;

  constructor(
    private readonly bridges: Bridges,
    calls: LineCalls,
    recorder: PollRecorder,
  ) {
    const poll = (
      { poller, device }: RunningDevice,
      purpose: 'poll' | 'session',
      { requestedBy }: Requester,
    ): Promise<void> => poller.poll(device, { purpose, requestedBy }).finally(() => recorder.flush([device]));

    this.show = calls.define('show-session', (placed) => this.viewOf(placed), QUICK);
    this.open = calls.define('open-session', async (placed, request) => {
      refuseIfCallSwitches(placed, request.switchCallBlock);
      await poll(placed, 'session', request);
      return this.viewOf(placed);
    });
    this.poll = calls.define('poll-site', (placed, request) => {
      refuseIfCallSwitches(placed);
      return poll(placed, 'poll', request);
    });
    this.hangUp = calls.define('hang-up', async ({ line }, { requestedBy }) => {
      line.refuseIfLent();
      if (line.transport.limits) await line.hangUp(`${requestedBy} hung up.`);
    });
    this.frames = calls.define(
      'show-frames',
      ({ line }, after) => ({
        items: line.frames.after(after).map((frame) => ({ ...frame, at: frame.at.toISOString() })),
      }),
      QUICK,
    );
  }

  private viewOf({ line }: RunningDevice): LineSessionView {
    const { connection, isOpening } = line;
    const bridge = this.bridges.viewOf(line);
    const whenClosed = isOpening ? 'opening' : 'closed';
    const whenOpen = line.isLent ? 'bridged' : 'open';
    return {
      state: connection ? whenOpen : whenClosed,
      since: connection?.since.toISOString() ?? null,
      endsAt: connection?.endsAt?.toISOString() ?? null,
      counters: { ...connection?.bus?.client.counters },
      bridge,
    };
  }
}
