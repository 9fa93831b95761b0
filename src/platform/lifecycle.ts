import { Injectable } from '@nestjs/common';
import { Topic } from './topic';

@Injectable()
export class Lifecycle {
  /**
   * Published once the server listens. Whatever opens modems, ports or timers starts here and stops in
   * `onModuleDestroy`; a command-line tool builds the same services and never publishes it. Work that can fail
   * starts here too: if one of Nest's start hooks throws, a tool cannot close its services, and never ends.
   */
  readonly serving = new Topic<void>();
  /** True once all that starts with the server is there, such as the first administrator and the mail listener. */
  hasStarted = false;
}
