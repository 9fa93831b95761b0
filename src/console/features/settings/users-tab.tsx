import type { ReactNode } from 'react';
import { dataOf, http, type Schema, usePaged } from '../../api';
import {
  ActionButton,
  asLabel,
  Badge,
  CheckField,
  ConfirmButton,
  Dialog,
  DialogButton,
  Empty,
  formatTime,
  FormDialog,
  Panel,
  Secret,
  Table,
  TextField,
  Time,
  useDialogs,
  useForm,
  useSession,
} from '../../kit';
import { RoleField } from './role-field';

type User = Schema<'User'>;

function useShowLink(): (user: User) => Promise<void> {
  const { open } = useDialogs();
  return async ({ id, name }) => {
    const { url, expiresAt } = await dataOf(
      http.POST('/api/v1/users/{id}/password-link', { params: { path: { id } } }),
    );
    open(
      <Dialog title={`Password link for ${name}`}>
        <p>Pass this on. It sets the password once, until {formatTime(expiresAt)}.</p>
        <Secret label="Link" value={url} />
      </Dialog>,
    );
  };
}

export function UsersTab(): ReactNode {
  const { userId } = useSession();
  const showLink = useShowLink();
  return (
    <Panel
      title="Users"
      actions={
        <DialogButton variant="primary" dialog={<UserDialog />}>
          Add user
        </DialogButton>
      }
    >
      <Table
        label="Users"
        list={usePaged('/api/v1/users')}
        empty={<Empty title="No users" />}
        rowClass={({ disabled }) => (disabled ? 'dimmed' : '')}
        columns={[
          {
            title: 'User',
            kind: 'main',
            cell: ({ name, email }) => (
              <>
                <strong>{name}</strong>
                <small>{email}</small>
              </>
            ),
          },
          {
            title: 'Role',
            cell: ({ role, disabled, hasPassword }) => (
              <>
                {asLabel(role)} {disabled ? <Badge>Disabled</Badge> : !hasPassword && <Badge>No password yet</Badge>}
              </>
            ),
          },
          { title: 'Last login', cell: ({ lastLoginAt }) => <Time at={lastLoginAt} never="Never" /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: (user) => (
              <>
                {user.id !== userId && (
                  <ConfirmButton
                    variant="quiet"
                    question={`Remove ${user.name}?`}
                    consequence="They are logged out at once. What they did stays in the audit log."
                    action={() => http.DELETE('/api/v1/users/{id}', { params: { path: { id: user.id } } })}
                  >
                    Remove
                  </ConfirmButton>
                )}
                {!user.disabled && (
                  <ActionButton variant="quiet" action={() => showLink(user)}>
                    Password link
                  </ActionButton>
                )}
                <DialogButton dialog={<UserDialog user={user} />}>Edit</DialogButton>
              </>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function UserDialog({ user }: { user?: User }): ReactNode {
  const showLink = useShowLink();
  const { values, field } = useForm({
    name: user?.name ?? '',
    email: user?.email ?? '',
    role: user?.role ?? 'operator',
    disabled: user?.disabled ?? false,
  });
  const save = (): Promise<unknown> => {
    const { disabled, ...body } = values;
    if (user)
      return http.PATCH('/api/v1/users/{id}', { params: { path: { id: user.id } }, body: { ...body, disabled } });
    return dataOf(http.POST('/api/v1/users', { body })).then(showLink);
  };
  return (
    <FormDialog title={user ? `Edit ${user.name}` : 'Add user'} submit={user ? 'Save' : 'Add user'} action={save}>
      <TextField label="Name" required {...field('name')} />
      <TextField label="E-mail address" inputMode="email" required {...field('email')} />
      <RoleField {...field('role')} />
      {user && <CheckField label="Disabled" hint="They cannot log in." {...field('disabled')} />}
    </FormDialog>
  );
}
