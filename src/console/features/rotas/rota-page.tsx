import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, http, type Schema } from '../../api';
import {
  Banner,
  ConfirmButton,
  count,
  DialogButton,
  Empty,
  Loaded,
  MainPage,
  Panel,
  Table,
  useRouteId,
} from '../../kit';
import { useContacts } from '../contacts/use-contacts';
import { Calendar } from './calendar';
import { OverridesPanel } from './overrides';
import { RotaDialog, WEEKDAYS } from './rota-dialog';

function daysOf({ days }: Schema<'Shift'>): string {
  return days.length === 7
    ? 'Every day'
    : WEEKDAYS.filter(([day]) => days.includes(day))
        .map(([, name]) => name)
        .join(', ');
}

function turnOf({ turnDays, turnShifts }: Schema<'Shift'>): string {
  return turnShifts ? count(turnShifts, 'shift') : count(turnDays, 'day');
}

export function RotaPage(): ReactNode {
  const navigate = useNavigate();
  const request = useRouteId();
  const { namesOf } = useContacts();
  const warnings = api.useQuery('get', '/api/v1/rotas/{id}/warnings', request).data?.items ?? [];
  const remove = (): Promise<unknown> => http.DELETE('/api/v1/rotas/{id}', request).then(() => navigate('/rotas'));
  return (
    <Loaded query={api.useQuery('get', '/api/v1/rotas/{id}', request)}>
      {(rota) => (
        <MainPage
          title={rota.name}
          parent={['On call', '/rotas']}
          actions={
            <>
              <DialogButton needs="administrator" dialog={<RotaDialog rota={rota} />}>
                Edit
              </DialogButton>
              <ConfirmButton
                needs="administrator"
                question={`Remove ${rota.name}?`}
                consequence="Its shifts and stand-ins go with it."
                action={remove}
              >
                Remove
              </ConfirmButton>
            </>
          }
        >
          <Calendar id={rota.id} />
          <OverridesPanel rota={rota} />
          <Panel title={`Shifts, in ${rota.timeZone} time`}>
            {warnings.map(({ shift, message }) => (
              <Banner key={shift} tone="warning">
                {message}
              </Banner>
            ))}
            <Table
              label="Shifts"
              list={{ items: rota.shifts }}
              empty={<Empty title="No shifts" />}
              columns={[
                { title: 'Days', kind: 'main', cell: daysOf },
                { title: 'Hours', cell: ({ start, end }) => `${start} to ${end}${end <= start ? ' next day' : ''}` },
                { title: 'In turn', cell: ({ contactIds }) => namesOf(contactIds).join(' → ') },
                { title: 'A turn lasts', cell: turnOf },
              ]}
            />
          </Panel>
        </MainPage>
      )}
    </Loaded>
  );
}
