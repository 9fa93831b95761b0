import { randomBytes } from 'node:crypto';
import type { Application } from '../application';
import { ContactsService } from '../escalation/contacts/contacts.service';
import { newPolicySchema } from '../escalation/policies/policies.schema';
import { PoliciesService } from '../escalation/policies/policies.service';
import { newRotaSchema } from '../escalation/rotas/rotas.schema';
import { RotasService } from '../escalation/rotas/rotas.service';
import { PasswordsService } from '../users/passwords.service';
import { UsersService } from '../users/users.service';
import { GROUPS } from './site-list';
import { demoNumber, DISPATCHER } from './simulation';

export const OPERATOR = 'night-shift@example.org';

export interface DemoLogin {
  email: string;
  password: string;
}

/** Gives the first administrator a password that is new at each start. */
export async function addUsers(server: Application): Promise<DemoLogin> {
  await server.get(UsersService).create({ email: OPERATOR, name: 'Night shift', role: 'operator' });
  await server.get(UsersService).create({ email: 'manager@example.org', name: 'Works manager', role: 'viewer' });
  const passwords = server.get(PasswordsService);
  const password = randomBytes(8).toString('hex');
  const { url } = await passwords.linkForAddress(DISPATCHER);
  await passwords.choose({ token: new URL(url).hash.slice(1), password });
  return { email: DISPATCHER, password };
}

/** Contacts, a rota, and policies beside the default one, which mails the dispatcher. */
export async function addEscalation(server: Application): Promise<void> {
  let index = 10;
  const add = async (name: string): Promise<number> => {
    const email = `${name.toLowerCase().replaceAll(' ', '-')}@example.org`;
    return (await server.get(ContactsService).create({ name, email, phone: demoNumber(++index) })).id;
  };
  const [north, south] = [await add('North engineer'), await add('South engineer')];
  const [fitter, supervisor] = [await add('Heating fitter'), await add('Supervisor')];
  const rota = await server.get(RotasService).create(
    newRotaSchema.parse({
      name: 'Duty engineer',
      shifts: [
        { start: '07:00', end: '19:00', contactIds: [north, south] },
        { start: '19:00', end: '07:00', contactIds: [south, fitter, north], turnDays: 2 },
      ],
    }),
  );
  const policies = server.get(PoliciesService);
  const { id, steps: first } = await policies.getDefault();
  const after = (afterMinutes: number, channel: string, whom: object): object => ({ afterMinutes, channel, ...whom });
  const onCall = { rotaIds: [rota.id] };
  const { steps } = newPolicySchema.parse({ name: 'Default', steps: [...first, after(10, 'sms', onCall)] });
  await policies.update(id, { steps });
  for (const policy of [
    {
      name: 'Critical alarms',
      priorities: ['critical'],
      steps: [
        ...first,
        after(0, 'sms', onCall),
        after(5, 'ring', onCall),
        after(15, 'sms', { contactIds: [supervisor] }),
      ],
    },
    { name: 'Heating', groups: [GROUPS.heating], steps: [...first, after(5, 'sms', { contactIds: [fitter] })] },
  ]) {
    await policies.create(newPolicySchema.parse(policy));
  }
}
