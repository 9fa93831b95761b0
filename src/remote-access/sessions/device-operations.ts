import { Injectable } from '@nestjs/common';
import { Conflict } from '../../platform/errors';
import type { DeviceOperation } from '../link-protocol';
import type { Line } from '../lines/line';
import type { RunningDevice } from '../lines/running-lines';
import { PollRecorder } from '../polling/poll-recorder';
import { describeFailure } from '../steps';
import { type LineCall, LineCalls, refuseIfCallSwitches } from './line-calls';
import type { Requester } from './line-sessions';
import type { TaskView } from './sessions.schema';

interface Request extends Requester {
  name: string;
  input: unknown;
}

interface Task {
  view: TaskView;
  stop: AbortController;
  ended: Promise<void>;
}

/** Runs a family's operations on the line of a site. A line has one task at a time, and remembers its last. */
@Injectable()
export class DeviceOperations {
  readonly run: LineCall<Request, unknown>;
  readonly startTask: LineCall<Request, TaskView>;
  readonly showTask: LineCall<{ stop: boolean }, TaskView>;
  private readonly tasks = new WeakMap<Line, Task>();

  constructor(
    private readonly recorder: PollRecorder,
    calls: LineCalls,
  ) {
    this.run = calls.define('run-operation', (placed, request) => {
      refuseIfCallSwitches(placed);
      return this.perform(placed, request, () => undefined);
    });
    this.startTask = calls.define('start-task', (placed, request) => this.start(placed, request));
    this.showTask = calls.define('show-task', async ({ line }, { stop }) => {
      const task = this.tasks.get(line);
      if (!task) throw new Conflict('No task has been started on this line.');
      if (stop) task.stop.abort();
      if (stop) await task.ended;
      return task.view;
    });
  }

  private start(placed: RunningDevice, request: Request): TaskView {
    refuseIfCallSwitches(placed);
    placed.line.refuseIfLent();
    if (this.tasks.get(placed.line)?.view.state === 'running')
      throw new Conflict('A task is running on this line already.');
    const view: TaskView = { state: 'running', problem: null, result: null };
    const stop = new AbortController();
    const ended = this.perform(placed, request, (soFar) => (view.result = soFar), stop.signal).then(
      (result) => void Object.assign(view, { state: stop.signal.aborted ? 'stopped' : 'done', result }),
      (error: unknown) => void Object.assign(view, { state: 'failed', problem: describeFailure(error) }),
    );
    this.tasks.set(placed.line, { view, stop, ended });
    return view;
  }

  private perform(
    { line, device }: RunningDevice,
    { name, input, requestedBy }: Request,
    progress: (soFar: unknown) => void,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const operation: DeviceOperation | undefined = device.plan.protocol.operations[name];
    if (!operation) throw new Conflict(`${device.plan.protocol.label} has no operation ${name}.`);
    const request = { purpose: 'session', requestedBy, options: { priority: 'command', signal } } as const;
    return line
      .visit(device, request, (visit) => operation.run(visit, input, progress))
      .finally(() => this.recorder.flush([device]));
  }
}
