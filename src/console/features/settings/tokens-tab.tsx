import type { ReactNode } from 'react';
import { dataOf, http, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  ConfirmButton,
  Dialog,
  DialogButton,
  Empty,
  FormDialog,
  Panel,
  type Role,
  Secret,
  Table,
  TextField,
  Time,
  TimeField,
  useDialogs,
  useForm,
} from '../../kit';
import { RoleField } from './role-field';

export function TokensTab(): ReactNode {
  return (
    <Panel
      title="API tokens"
      actions={
        <DialogButton variant="primary" dialog={<TokenDialog />}>
          Add token
        </DialogButton>
      }
    >
      <Table
        label="API tokens"
        list={usePaged('/api/v1/tokens')}
        rowClass={({ revokedAt }) => (revokedAt ? 'dimmed' : '')}
        empty={
          <Empty title="No tokens">
            A token lets another program use <a href="/api/openapi.json">the API</a>.
          </Empty>
        }
        columns={[
          {
            title: 'Token',
            kind: 'main',
            cell: ({ name, createdBy }) => (
              <>
                <strong>{name}</strong>
                <small>Made by {createdBy}</small>
              </>
            ),
          },
          { title: 'Role', cell: ({ role }) => asLabel(role) },
          { title: 'Last used', cell: ({ lastUsedAt }) => <Time at={lastUsedAt} never="Never" /> },
          { title: 'Expires', cell: ({ expiresAt }) => <Time at={expiresAt} never="Never" /> },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id, name, revokedAt }) =>
              revokedAt ? (
                <Badge>Revoked</Badge>
              ) : (
                <ConfirmButton
                  question={`Revoke ${name}?`}
                  consequence="Programs that use it are refused from now on."
                  action={() => http.DELETE('/api/v1/tokens/{id}', { params: { path: { id } } })}
                >
                  Revoke
                </ConfirmButton>
              ),
          },
        ]}
      />
    </Panel>
  );
}

function TokenDialog(): ReactNode {
  const { open } = useDialogs();
  const { values, field } = useForm({ name: '', role: 'viewer' as Role, expiresAt: '' });
  const add = async (): Promise<void> => {
    const { name, token } = await dataOf(
      http.POST('/api/v1/tokens', { body: { ...values, expiresAt: values.expiresAt || null } }),
    );
    open(
      <Dialog title={`Token for ${name}`}>
        <p>Copy it now. It is not shown again.</p>
        <Secret label="Token" value={token} />
      </Dialog>,
    );
  };
  return (
    <FormDialog title="Add token" submit="Add token" action={add}>
      <TextField label="Name" required hint="The program that will use it." {...field('name')} />
      <RoleField {...field('role')} />
      <TimeField label="Expires (optional)" {...field('expiresAt')} />
    </FormDialog>
  );
}
