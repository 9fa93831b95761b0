import { A98Client } from '../../../../libs/a98';
import { ExchangeError } from '../../../../libs/exchange';
import { HOUR } from '../../../../libs/time';
import { messageOf } from '../../../platform/errors';
import type { LinkProtocol, Visit } from '../../../remote-access/link-protocol';
import { splitAssignment } from '../../../remote-access/steps';
import { a98CommandForms, a98Operations, type A98Settings, a98SettingsSchema } from './operations';
import { parseParameter, parseWrite } from './parameters';
import { collectedIndex, pollAdapter } from './poll';

const nameOfAdapter = (address: number): string => `adapter ${address}`;

/** A password that cannot be opened stops a command before anything is sent. */
function passwordOf(visit: Visit): string | undefined {
  try {
    return visit.password();
  } catch (error) {
    throw new ExchangeError(messageOf(error), 'cancelled', 'not-done');
  }
}

export const a98: LinkProtocol<A98Settings, A98Client> = {
  kind: 'a98',
  label: 'KREIT A-98',
  settings: a98SettingsSchema,
  addressOf: ({ address }) => nameOfAdapter(address),
  // Twice a day, so that one failed call does not let the clock stop.
  longestPollMs: ({ setClock }) => (setClock ? 12 * HOUR : undefined),
  connect(link, clock, timing, first) {
    const client = new A98Client(link, clock, { ...timing, address: first.address });
    const adapters = new Map([[first.address, client]]);
    return {
      client,
      device({ address }) {
        const adapter = adapters.get(address) ?? new A98Client(client, clock, { address });
        adapters.set(address, adapter);
        return adapter;
      },
      onUnasked: (listener) =>
        client.onUnknownFrame(({ message, ...frame }) =>
          listener({ ...frame, message: message && { content: message.data, from: nameOfAdapter(message.address) } }),
        ),
    };
  },
  checkSource: (source) => collectedIndex(source) ?? parseParameter(source),
  poll: pollAdapter,
  parseStep(text) {
    const [name, written] = splitAssignment(text, '3/8003=150');
    const target = parseParameter(name);
    const write = parseWrite(target, written);
    const goesToModule = target.type !== 'text' && target.module !== undefined;
    return {
      run: async (visit) =>
        write(visit.device, {
          ...visit.options,
          accessLevel: visit.settings.accessLevel,
          password: goesToModule ? passwordOf(visit) : undefined,
        }),
    };
  },
  stepExamples: ['3/8003=150', '3/F018:time=12:10:00', '0600:bit=ON', 'F031[0]=0x8003', '0612=Boiler house 4'],
  commandForms: a98CommandForms,
  operations: a98Operations,
};
