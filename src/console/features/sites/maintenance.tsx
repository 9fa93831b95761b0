import type { ReactNode } from 'react';
import { dataOf, http, type Site, useAll, usePaged } from '../../api';
import {
  Banner,
  ConfirmButton,
  DialogButton,
  Empty,
  FieldGroup,
  formatTime,
  Panel,
  Table,
  TextField,
  Time,
  TimeField,
  useForm,
  useNow,
} from '../../kit';
import { EachSiteDialog, nameOf, type SeveralSites } from './each-site-dialog';

const WINDOWS = '/api/v1/maintenance-windows';

/** The clock of the page moves in steps, and must not lag behind a window that has just begun. */
function useSoon(): number {
  return useNow() + 60_000;
}

export function MaintenanceNotice({ site }: { site: Site }): ReactNode {
  const soon = useSoon();
  const present = useAll(WINDOWS, { query: { siteId: site.id } }).items?.find(
    ({ startsAt }) => Date.parse(startsAt) <= soon,
  );
  return (
    present && (
      <Banner tone="warning">
        <strong>Out of service until {formatTime(present.endsAt)}.</strong> Nobody is told of this site’s alarms.{' '}
        {present.reason}
      </Banner>
    )
  );
}

export function MaintenanceTab({ site }: { site: Site }): ReactNode {
  const list = usePaged(WINDOWS, { query: { siteId: site.id } });
  return (
    <Panel
      title="Maintenance"
      actions={
        <DialogButton needs="operator" dialog={<MaintenanceDialog sites={[site]} />}>
          Take out of service
        </DialogButton>
      }
    >
      <Table
        label="Maintenance"
        list={list}
        empty={
          <Empty title="No maintenance is planned">
            While a site is out of service, its alarms are recorded but nobody is told.
          </Empty>
        }
        columns={[
          { title: 'Reason', kind: 'main', cell: ({ reason }) => reason ?? 'Maintenance' },
          { title: 'From', cell: ({ startsAt }) => <Time at={startsAt} /> },
          { title: 'Until', cell: ({ endsAt }) => <Time at={endsAt} /> },
          { title: 'By', cell: ({ createdBy }) => createdBy },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id }) => (
              <ConfirmButton
                needs="operator"
                question={`End this maintenance at ${site.name}?`}
                consequence="People are told of its alarms again, also of those that are still active."
                action={() => http.DELETE(`${WINDOWS}/{id}`, { params: { path: { id } } })}
              >
                End maintenance
              </ConfirmButton>
            ),
          },
        ]}
      />
    </Panel>
  );
}

export function MaintenanceDialog({ sites, onDone }: SeveralSites): ReactNode {
  const { values, field } = useForm(() => ({
    startsAt: '',
    endsAt: new Date(Date.now() + 4 * 3_600_000).toISOString(),
    reason: '',
  }));
  const planned = { startsAt: values.startsAt || undefined, endsAt: values.endsAt, reason: values.reason || undefined };
  return (
    <EachSiteDialog
      {...{ sites, onDone }}
      title={`Take ${nameOf(sites)} out of service`}
      submit="Take out of service"
      action={({ id }) => http.POST(WINDOWS, { body: { siteId: id, ...planned } })}
    >
      <FieldGroup>
        <TimeField label="From" hint="Leave it empty for now." {...field('startsAt')} />
        <TimeField label="Until" required {...field('endsAt')} />
        <TextField label="Reason (optional)" wide {...field('reason')} />
      </FieldGroup>
    </EachSiteDialog>
  );
}

export function BackInServiceDialog({ sites, onDone }: SeveralSites): ReactNode {
  const soon = useSoon();
  const end = async (site: Site): Promise<void> => {
    const { items } = await dataOf(http.GET(WINDOWS, { params: { query: { siteId: site.id } } }));
    for (const { id } of items.filter(({ startsAt }) => Date.parse(startsAt) <= soon))
      await http.DELETE(`${WINDOWS}/{id}`, { params: { path: { id } } });
  };
  return (
    <EachSiteDialog
      {...{ sites, onDone }}
      title={`End maintenance at ${nameOf(sites)}?`}
      submit="End maintenance"
      action={end}
    >
      <p>
        People are told of alarms again, also of those that are still active. Maintenance that is still to come stays.
      </p>
    </EachSiteDialog>
  );
}
