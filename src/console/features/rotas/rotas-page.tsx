import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { useAll } from '../../api';
import { Badge, DialogButton, Empty, MainPage, Table, Time } from '../../kit';
import { RotaDialog } from './rota-dialog';

export function RotasPage(): ReactNode {
  return (
    <MainPage
      title="On call"
      actions={
        <DialogButton needs="administrator" variant="primary" dialog={<RotaDialog />}>
          Add rota
        </DialogButton>
      }
    >
      <Table
        label="Rotas"
        list={useAll('/api/v1/on-call')}
        empty={
          <Empty title="No rotas yet">
            A rota says who is on call when. A step of an escalation policy can then tell whoever that is.
          </Empty>
        }
        columns={[
          {
            title: 'Rota',
            kind: 'main',
            cell: ({ rotaId, rotaName }) => <Link to={`/rotas/${rotaId}`}>{rotaName}</Link>,
          },
          {
            title: 'On call now',
            cell: ({ contacts }) =>
              contacts.length === 0 ? (
                <Badge tone="warning">Nobody</Badge>
              ) : (
                contacts.map(({ id, name, phone }) => (
                  <p key={id}>
                    {name}{' '}
                    {phone && (
                      <a className="muted" href={`tel:${phone}`}>
                        {phone}
                      </a>
                    )}
                  </p>
                ))
              ),
          },
          { title: 'Until', cell: ({ until }) => <Time at={until} never="Further notice" /> },
        ]}
      />
    </MainPage>
  );
}
