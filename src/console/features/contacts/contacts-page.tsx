import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { http, type Schema, usePaged } from '../../api';
import {
  Allowed,
  Badge,
  CheckField,
  ConfirmButton,
  DialogButton,
  Empty,
  ExportLink,
  FieldGroup,
  Filters,
  FormDialog,
  MainPage,
  SearchFilter,
  Table,
  TextField,
  useCan,
  useFilters,
  useForm,
} from '../../kit';
import { TestNoticeDialog } from './test-notice-dialog';

type Contact = Schema<'Contact'>;

export function ContactsPage(): ReactNode {
  const {
    values: { search },
    filter,
    any,
  } = useFilters<{ search: string }>();
  const can = useCan();
  return (
    <MainPage
      title="Contacts"
      about="The people who are told of alarms. They need no login."
      actions={
        <>
          <Allowed needs="administrator">
            <Link className="button" to="/transfer/contacts">
              Import
            </Link>
          </Allowed>
          <ExportLink path="/api/v1/exports/contacts">Export all</ExportLink>
          <DialogButton needs="administrator" variant="primary" dialog={<ContactDialog />}>
            Add contact
          </DialogButton>
        </>
      }
    >
      <Filters>
        <SearchFilter label="Search contacts" {...filter('search')} />
      </Filters>
      <Table
        label="Contacts"
        list={usePaged('/api/v1/contacts', { query: { search } })}
        empty={<Empty title={any ? 'No contact matches' : 'No contacts yet'} />}
        rowClass={({ enabled }) => (enabled ? '' : 'dimmed')}
        columns={[
          {
            title: 'Contact',
            kind: 'main',
            cell: ({ name, enabled, notes }) => (
              <>
                <strong>{name}</strong> {!enabled && <Badge>Disabled</Badge>}
                <small>{notes}</small>
              </>
            ),
          },
          { title: 'E-mail', cell: ({ email }) => email },
          { title: 'Phone', cell: ({ phone }) => phone && <a href={`tel:${phone}`}>{phone}</a> },
          can('operator') && {
            title: 'Actions',
            kind: 'actions',
            cell: (contact) => (
              <>
                <ConfirmButton
                  needs="administrator"
                  variant="quiet"
                  question={`Remove ${contact.name}?`}
                  consequence="They are no longer told of any alarm."
                  action={() => http.DELETE('/api/v1/contacts/{id}', { params: { path: { id: contact.id } } })}
                >
                  Remove
                </ConfirmButton>
                <DialogButton variant="quiet" dialog={<TestNoticeDialog contact={contact} />}>
                  Test
                </DialogButton>
                <DialogButton needs="administrator" dialog={<ContactDialog contact={contact} />}>
                  Edit
                </DialogButton>
              </>
            ),
          },
        ]}
      />
    </MainPage>
  );
}

function ContactDialog({ contact }: { contact?: Contact }): ReactNode {
  const { values, field } = useForm({
    name: contact?.name ?? '',
    email: contact?.email ?? '',
    phone: contact?.phone ?? '',
    notes: contact?.notes ?? '',
    enabled: contact?.enabled ?? true,
  });
  const body = { ...values, email: values.email || null, phone: values.phone || null };
  const save = (): Promise<unknown> =>
    contact
      ? http.PATCH('/api/v1/contacts/{id}', { params: { path: { id: contact.id } }, body })
      : http.POST('/api/v1/contacts', { body });
  return (
    <FormDialog
      title={contact ? `Edit ${contact.name}` : 'Add contact'}
      submit={contact ? 'Save' : 'Add contact'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required wide {...field('name')} />
        <TextField label="E-mail address" inputMode="email" {...field('email')} />
        <TextField label="Mobile number" type="tel" {...field('phone')} />
        <TextField label="Notes" rows={2} wide {...field('notes')} />
        <CheckField
          label="Enabled"
          wide
          hint="A disabled contact is told nothing and cannot acknowledge."
          {...field('enabled')}
        />
      </FieldGroup>
    </FormDialog>
  );
}
