import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Site, useAll, usePaged } from '../../api';
import { FAMILIES, KIND_OPTIONS } from '../../devices/device-families';
import {
  Allowed,
  DialogButton,
  Empty,
  ExportLink,
  Filters,
  MainPage,
  SearchFilter,
  SelectFilter,
  Table,
  Time,
  useCan,
  useFilters,
  useSelection,
} from '../../kit';
import { SelectionBar } from './selection-bar';
import { SiteDialog } from './site-dialog';
import { SITE_STATES, SiteState, type SiteStateName } from './site-state';

export function SitesPage(): ReactNode {
  const {
    values: { search, group, kind, profileId, state },
    filter,
    any,
  } = useFilters<{ search: string; group: string; kind: Site['kind']; profileId: string; state: SiteStateName }>();
  const list = usePaged('/api/v1/fleet/sites', { query: { state, search, group, kind, profileId } });
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const profiles = useAll('/api/v1/profiles').items ?? [];
  const operates = useCan()('operator');
  const { chosen, clear, column } = useSelection(list.items ?? [], ({ name }) => name);
  return (
    <MainPage
      title="Sites"
      actions={
        <>
          <Allowed needs="administrator">
            <Link className="button" to="/transfer/sites">
              Import
            </Link>
          </Allowed>
          <ExportLink path="/api/v1/exports/sites">Export all</ExportLink>
          <DialogButton needs="administrator" variant="primary" dialog={<SiteDialog />}>
            Add site
          </DialogButton>
        </>
      }
    >
      <Filters>
        <SearchFilter label="Search sites" {...filter('search')} />
        <SelectFilter label="State" all="Any state" options={SITE_STATES} {...filter('state')} />
        <SelectFilter
          label="Group"
          all="Any group"
          options={groups.map(({ name, sites }) => [name, `${name} (${sites})`])}
          {...filter('group')}
        />
        <SelectFilter label="Device" all="Any device" options={KIND_OPTIONS} {...filter('kind')} />
        <SelectFilter
          label="Profile"
          all="Any profile"
          options={profiles.map(({ id, name }) => [String(id), name])}
          {...filter('profileId')}
        />
      </Filters>
      <Table
        label="Sites"
        list={list}
        empty={
          any ? (
            <Empty title="No site matches these filters" />
          ) : (
            <Empty title="No sites yet">
              A site is a controller with a phone number. Until it is added, its messages raise no alarm.
            </Empty>
          )
        }
        columns={[
          operates && column,
          { title: 'Site', kind: 'main', cell: ({ id, name }) => <Link to={`/sites/${id}`}>{name}</Link> },
          { title: 'State', cell: (site) => <SiteState site={site} /> },
          { title: 'Group', cell: (site) => site.group },
          {
            title: 'Profile and device',
            kind: 'minor',
            cell: (site) => (
              <>
                {profiles.find(({ id }) => id === site.profileId)?.name}
                <small>{FAMILIES[site.kind].label}</small>
              </>
            ),
          },
          { title: 'Number', kind: 'minor', cell: (site) => site.phone },
          { title: 'Last heard', cell: (site) => <Time at={site.lastHeardAt} never="Never" /> },
        ]}
      />
      <SelectionBar sites={chosen} onDone={clear} />
    </MainPage>
  );
}
