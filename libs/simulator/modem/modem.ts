import { record } from '../network/subscriber';
import { BaseModem } from './base-modem';
import { interpret } from './interpreter';
import { receive } from './reception';

/** A modem on the simulated network that answers AT commands and receives messages. */
export class SimulatedModem extends BaseModem {
  receivePdu(pdu: string): boolean {
    return receive(this, pdu);
  }

  protected execute(body: string): Promise<string> {
    record(this.commands, `AT${body}`);
    this.emit('command', `AT${body}`);
    return interpret(this, body);
  }
}
