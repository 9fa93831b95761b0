import type { ReactNode } from 'react';
import { api, http, type Schema } from '../../api';
import {
  ActionButton,
  AmountField,
  Banner,
  CheckField,
  Columns,
  Empty,
  Facts,
  FieldGroup,
  Form,
  Loaded,
  Panel,
  Table,
  TextField,
  Time,
  useForm,
} from '../../kit';

type Nightly = Schema<'NightlyBackups'>;

function formatSize(bytes: number): string {
  if (bytes < 1e6) return `${Math.ceil(bytes / 1e3)} kB`;
  return bytes < 1e9 ? `${(bytes / 1e6).toFixed(1)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

export function BackupsTab(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/nightly-backups')}>
      {(nightly) => (
        <Columns>
          <Panel title="Nightly backups">
            <NightlyForm nightly={nightly} />
          </Panel>
          <Backups nightly={nightly} />
        </Columns>
      )}
    </Loaded>
  );
}

function NightlyForm({ nightly: { enabled, at, keep, folder, includeKey } }: { nightly: Nightly }): ReactNode {
  const { values, field } = useForm({ enabled, at, keep, folder: folder ?? '', includeKey });
  const body = { ...values, folder: values.folder || null };
  return (
    <Form submit="Save" done="The backups are set." action={() => http.PATCH('/api/v1/nightly-backups', { body })}>
      <CheckField label="Make a backup every night" {...field('enabled')} />
      <FieldGroup>
        <TextField label="At" type="time" required hint="In the installation’s time zone." {...field('at')} />
        <AmountField label="Backups to keep" min={1} hint="Older ones are deleted." {...field('keep')} />
      </FieldGroup>
      <TextField
        label="Folder"
        placeholder="backups, in the data folder"
        hint="A whole path on the server, best on another disk."
        {...field('folder')}
      />
      <CheckField
        label="Include the secret key"
        hint="With it, whoever has a backup can read the stored PINs and passwords. Without it, keep a copy of the key elsewhere."
        {...field('includeKey')}
      />
    </Form>
  );
}

function Backups({ nightly: { problem, lastBackup, nextAt } }: { nightly: Nightly }): ReactNode {
  const { data, error } = api.useQuery('get', '/api/v1/backups');
  return (
    <Panel
      title="Backups"
      actions={
        <ActionButton done="The backup has been started." action={() => http.POST('/api/v1/backups')}>
          Back up now
        </ActionButton>
      }
    >
      {problem && <Banner tone="danger">The last backup failed. {problem}</Banner>}
      <Facts
        of={{
          Last: (
            <>
              <Time at={lastBackup?.at} never="None yet" /> {lastBackup && <small>on {lastBackup.server}</small>}
            </>
          ),
          Next: <Time at={nextAt} never="None planned" />,
          Folder: data && <code>{data.folder}</code>,
        }}
      />
      <Table
        label="Backups"
        list={{ items: data?.items, error: error instanceof Error ? error : null }}
        empty={<Empty title="No backups in this folder" />}
        columns={[
          { title: 'File', kind: 'main', cell: ({ name }) => name },
          { title: 'Size', kind: 'number', width: '7em', cell: ({ bytes }) => formatSize(bytes) },
          { title: 'Made', cell: ({ at }) => <Time at={at} /> },
        ]}
      />
      <small>
        A backup is restored on the server, with <code>sitewire restore</code>.
      </small>
    </Panel>
  );
}
