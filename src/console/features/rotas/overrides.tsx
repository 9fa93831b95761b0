import type { ReactNode } from 'react';
import { http, type Schema, usePaged } from '../../api';
import {
  ConfirmButton,
  DialogButton,
  FieldGroup,
  FormDialog,
  Panel,
  SelectField,
  Table,
  Time,
  TimeField,
  useForm,
} from '../../kit';
import { useContacts } from '../contacts/use-contacts';

export function OverridesPanel({ rota }: { rota: Schema<'Rota'> }): ReactNode {
  const { namesOf } = useContacts();
  return (
    <Panel
      title="Stand-ins"
      actions={
        <DialogButton needs="operator" dialog={<OverrideDialog rota={rota} />}>
          Add stand-in
        </DialogButton>
      }
    >
      <Table
        label="Stand-ins"
        list={usePaged('/api/v1/rotas/{id}/overrides', { path: { id: rota.id } })}
        empty={<p className="muted">None is planned.</p>}
        columns={[
          { title: 'Contact', kind: 'main', cell: ({ contactId }) => namesOf([contactId]) },
          { title: 'From', cell: ({ startsAt }) => <Time at={startsAt} /> },
          { title: 'Until', cell: ({ endsAt }) => <Time at={endsAt} /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, contactId }) => (
              <ConfirmButton
                needs="operator"
                question={`Remove ${namesOf([contactId]).join()} as a stand-in?`}
                consequence="The usual shifts hold again for that time."
                action={() =>
                  http.DELETE('/api/v1/rotas/{id}/overrides/{overrideId}', {
                    params: { path: { id: rota.id, overrideId: id } },
                  })
                }
              >
                Remove
              </ConfirmButton>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function OverrideDialog({ rota: { id, name } }: { rota: Schema<'Rota'> }): ReactNode {
  const { options } = useContacts();
  const { values, field } = useForm(() => ({
    contactId: null as number | null,
    startsAt: new Date().toISOString(),
    endsAt: new Date(Date.now() + 86_400_000).toISOString(),
  }));
  const add = (): Promise<unknown> =>
    http.POST('/api/v1/rotas/{id}/overrides', {
      params: { path: { id } },
      body: { ...values, contactId: values.contactId ?? 0 },
    });
  return (
    <FormDialog title={`Stand-in for ${name}`} submit="Add stand-in" action={add}>
      <SelectField
        label="Contact"
        required
        hint="Takes the place of whoever would be on call."
        options={[[null, 'Choose one'], ...options]}
        {...field('contactId')}
      />
      <FieldGroup>
        <TimeField label="From" required {...field('startsAt')} />
        <TimeField label="Until" required {...field('endsAt')} />
      </FieldGroup>
    </FormDialog>
  );
}
