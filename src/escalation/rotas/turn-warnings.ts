import type { Contact } from '../contacts/contact.entity';
import type { Rota } from './rota.entity';
import type { RotaWarning } from './rotas.schema';
import { dayNumberOf, neverInTurn } from './turns';

export const TURN_REMEDY =
  'Their turns always fall on days when the shift does not run. Edit the rota, and count turns in shifts, not in days.';

const AND = new Intl.ListFormat('en-GB');

/** One for each shift that leaves somebody out. The messages say who; `TURN_REMEDY` says what to do. */
export async function turnWarningsOf(
  { startsOn, shifts }: Rota,
  contactsOf: (ids: number[]) => Promise<Contact[]>,
): Promise<RotaWarning[]> {
  const warnings: RotaWarning[] = [];
  for (const [index, shift] of shifts.entries()) {
    const contactIds = neverInTurn(shift, dayNumberOf(startsOn));
    if (contactIds.length === 0) continue;
    const names = (await contactsOf(contactIds)).map(({ name }) => name);
    const who = `${AND.format(names)} never ${names.length === 1 ? 'gets' : 'get'}`;
    const message = `${who} a turn in shift ${index + 1} (${shift.start} to ${shift.end}).`;
    warnings.push({ shift: index, contactIds, message });
  }
  return warnings;
}
