import { Injectable } from '@nestjs/common';
import { Conflict } from '../../platform/errors';
import type { DeviceOperation } from '../link-protocol';
import type { Line } from '../lines/line';
import type { Placed } from '../lines/running-lines';
import { Recorder } from '../polling/recorder';
import { describeFailure } from '../steps';
import { type LineCall, LineCalls, refuseToSwitch } from './line-calls';
import type { Asked } from './sessions';
import type { TaskView } from './sessions.schema';

interface Request extends Asked {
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
    private readonly recorder: Recorder,
    calls: LineCalls,
  ) {
    this.run = calls.define('run-operation', (placed, request) => {
      refuseToSwitch(placed);
      return this.perform(placed, request, () => undefined);
    });
    this.startTask = calls.define('start-task', (placed, request) => this.start(placed, request));
    this.showTask = calls.define('show-task', async ({ line }, { stop }) => {
      const task = this.tasks.get(line);
      if (!task) throw new Conflict('None has been started on this line.');
      if (stop) task.stop.abort();
      if (stop) await task.ended;
      return task.view;
    });
  }

  private start(placed: Placed, request: Request): TaskView {
    refuseToSwitch(placed);
    placed.line.refuseIfLent();
    if (this.tasks.get(placed.line)?.view.state === 'running')
      throw new Conflict('One is running on this line already.');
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
    { line, station }: Placed,
    { name, input, requestedBy }: Request,
    progress: (soFar: unknown) => void,
    signal?: AbortSignal,
  ): Promise<unknown> {
    const operation: DeviceOperation | undefined = station.plan.family.operations[name];
    if (!operation) throw new Conflict(`${station.plan.family.label} has no operation ${name}.`);
    const errand = { purpose: 'session', requestedBy, options: { priority: 'command', signal } } as const;
    return line
      .visit(station, errand, (visit) => operation.run(visit, input, progress))
      .finally(() => this.recorder.flush(station));
  }
}
