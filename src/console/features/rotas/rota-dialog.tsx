import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { dataOf, http, type Schema } from '../../api';
import {
  CheckList,
  FieldGroup,
  FormDialog,
  ListField,
  NumberField,
  PickList,
  SelectField,
  TextField,
  TimeZoneField,
  useForm,
} from '../../kit';
import { useContacts } from '../contacts/use-contacts';

export const WEEKDAYS = ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'].map(
  (name, index) => [index + 1, name] as const,
);

const UNITS = [
  ['turnDays', 'Days'],
  ['turnShifts', 'Shifts'],
] as const;

type Unit = (typeof UNITS)[number][0];

/** Both lengths are kept, so that trying the other unit loses nothing. Only the chosen one is sent. */
type Shift = Omit<Schema<'Shift'>, Unit> & Record<Unit, number | null> & { unit: Unit };

function editable(shift: Schema<'Shift'>): Shift {
  return { ...shift, turnShifts: shift.turnShifts ?? 1, unit: shift.turnShifts ? 'turnShifts' : 'turnDays' };
}

function roundTheClock(): Shift {
  return editable({ days: WEEKDAYS.map(([day]) => day), start: '08:00', end: '08:00', contactIds: [], turnDays: 7 });
}

export function RotaDialog({ rota }: { rota?: Schema<'Rota'> }): ReactNode {
  const navigate = useNavigate();
  const { options } = useContacts();
  const { values, field } = useForm<Omit<Schema<'Rota'>, 'id' | 'shifts'> & { shifts: Shift[] }>({
    name: rota?.name ?? '',
    timeZone: rota?.timeZone ?? '',
    startsOn: rota?.startsOn ?? '',
    shifts: rota?.shifts.map(editable) ?? [roundTheClock()],
  });
  const save = async (): Promise<unknown> => {
    const shifts = values.shifts.map(({ unit, turnDays, turnShifts, ...shift }) => ({
      ...shift,
      ...(unit === 'turnDays' ? { turnDays: turnDays ?? undefined } : { turnShifts: turnShifts ?? undefined }),
    }));
    const body = {
      name: values.name,
      timeZone: values.timeZone || undefined,
      startsOn: values.startsOn || undefined,
      shifts,
    };
    if (rota) return http.PATCH('/api/v1/rotas/{id}', { params: { path: { id: rota.id } }, body });
    const { id } = await dataOf(http.POST('/api/v1/rotas', { body }));
    return navigate(`/rotas/${id}`);
  };
  return (
    <FormDialog
      wide
      title={rota ? `Edit ${rota.name}` : 'Add rota'}
      submit={rota ? 'Save' : 'Add rota'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required {...field('name')} />
        <TimeZoneField
          label="Time zone"
          placeholder="As the installation"
          required={Boolean(rota)}
          {...field('timeZone')}
        />
        <TextField
          label="First turn begins on"
          type="date"
          required={Boolean(rota)}
          hint={!rota && 'This week’s Monday, if empty.'}
          {...field('startsOn')}
        />
      </FieldGroup>
      <ListField noun="shift" fresh={roundTheClock} {...field('shifts')}>
        {(shift) => (
          <>
            <CheckList label="Starts on" options={WEEKDAYS} {...shift.field('days')} />
            <TextField label="From" type="time" required {...shift.field('start')} />
            <TextField
              label="Until"
              type="time"
              required
              hint={shift.values.end <= shift.values.start && 'On the next day.'}
              {...shift.field('end')}
            />
            <SelectField
              label="Count turns in"
              options={UNITS}
              hint={
                shift.values.unit === 'turnDays'
                  ? 'Days without this shift count too.'
                  : 'Only days with this shift count.'
              }
              {...shift.field('unit')}
            />
            <NumberField
              label={shift.values.unit === 'turnDays' ? 'Days in a turn' : 'Shifts in a turn'}
              min={1}
              required
              {...shift.field(shift.values.unit)}
            />
            <PickList
              label="Contacts"
              wide
              required
              hint="They take turns in this order."
              options={options}
              {...shift.field('contactIds')}
            />
          </>
        )}
      </ListField>
    </FormDialog>
  );
}
