import { createTransport } from 'nodemailer';
import { type Api, newWorld, type World, type WorldOptions } from '../world';

export const DUTY = 'duty@example.org';
export const MONITOR = 'monitor@example.org';
export const PHONE = '+4917012345678';
export const LOG = '/mail-gateway/log';

export const listeningWorld = (options: WorldOptions = {}) =>
  newWorld({ ...options, settings: { SITEWIRE_GATEWAY_PORT: '0', SITEWIRE_COUNTRY: 'DE', ...options.settings } });

export const mailsFor = async (world: World, purpose: string) =>
  (await world.api.items('/mails')).filter((mail) => mail.purpose === purpose);

export const reasons = async (world: World) =>
  (await world.api.items(`${LOG}?outcome=refused`)).map(({ reason }) => reason).reverse();

export const at = (local: string) => `${local}@sms.example.org`;

/** A real SMTP client. `send` gives the server's last answer, be it good or bad. */
export async function clientOf(api: Api, login?: { name: string; password: string }, options: object = {}) {
  const { port } = await api.get('/mail-gateway/listener');
  const auth = login && { user: login.name, pass: login.password };
  const transport = createTransport({ host: '127.0.0.1', port: port!, auth, ...options });
  const send = (mail: object): Promise<string> =>
    transport.sendMail({ from: MONITOR, to: at(PHONE), ...mail }).then(
      ({ response }) => String(response),
      (error) => error.response ?? error.message,
    );
  return { send, port: port as number };
}

export async function addAccount(world: World, fields: object = {}, options: object = {}) {
  const account = await world.api.post('/mail-gateway/accounts', {
    name: 'monitor',
    allowedRecipients: ['+49*'],
    ...fields,
  });
  return { ...account, ...(await clientOf(world.api, account, options)) } as Awaited<ReturnType<typeof clientOf>> & {
    id: number;
    name: string;
    password: string;
  };
}
