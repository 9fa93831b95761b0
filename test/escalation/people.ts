import type { World } from '../world';

export async function addContact(world: World, name: string, fields: object = {}) {
  const email = `${name.toLowerCase().replaceAll(' ', '.')}@example.org`;
  const contact = await world.api.post('/contacts', { name, email, phone: world.newNumber(), ...fields });
  return contact as { id: number; name: string; email: string; phone: string };
}

export const step = (afterMinutes: number, channel: string, ...contacts: { id: number }[]) => ({
  afterMinutes,
  channel,
  contactIds: contacts.map(({ id }) => id),
});

export const setDefaultPolicy = (world: World, steps: object[], fields: object = {}) =>
  world.api.patch('/escalation-policies/1', { steps, ...fields });

export const tokenIn = ({ text }: { text: string }) => /\/acknowledge#(\S+)/.exec(text)![1]!;
export const codeIn = ({ text }: { text: string }) => /Reply (\d+) to/.exec(text)![1]!;

export async function gapWarning(world: World) {
  const { items } = await world.api.get('/warnings');
  return items.find(({ code }: { code: string }) => code === 'escalation-gap')?.message;
}

/** Takes the mails that have come, as what stands in their subjects' brackets. */
export async function headings(world: World) {
  await world.settle();
  const seen = [];
  while (world.mailbox.unseen.length > 0) seen.push(await world.expectEmail());
  return seen.map(({ subject }) => subject.split(/[[\]]/)[1]);
}
