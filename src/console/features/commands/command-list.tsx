import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Paged, usePaged } from '../../api';
import { Empty, Filters, LinkToSite, optionsOf, SelectFilter, Table, Time, useCan, useFilters } from '../../kit';
import { type Command, COMMAND_STATE_LOOKS, CommandActions, CommandStateBadge } from './command-state';

export function CommandList({ siteId }: { siteId?: number }): ReactNode {
  const {
    values: { state, origin, only },
    filter,
  } = useFilters<Pick<Command, 'state' | 'origin'> & { only: 'under-way' | 'undecided' }>();
  const list = usePaged('/api/v1/commands', { query: { siteId, state, origin, only } });
  return (
    <>
      <Filters>
        <SelectFilter
          label="Show"
          all="All commands"
          options={[
            ['under-way', 'Under way'],
            ['undecided', 'To decide'],
          ]}
          {...filter('only')}
        />
        <SelectFilter
          label="State"
          all="Any state"
          options={Object.entries(COMMAND_STATE_LOOKS).map(([name, [label]]) => [name, label])}
          {...filter('state')}
        />
        <SelectFilter
          label="Origin"
          all="Any origin"
          options={optionsOf(['request', 'schedule', 'rule'])}
          {...filter('origin')}
        />
      </Filters>
      <CommandTable list={list} withSite={!siteId} />
    </>
  );
}

export function CommandTable({
  list,
  withSite = false,
  brief,
}: {
  list: Paged<Command>;
  withSite?: boolean;
  brief?: boolean;
}): ReactNode {
  const operates = useCan()('operator');
  return (
    <Table
      label="Commands"
      list={list}
      empty={<Empty title="No commands" />}
      columns={[
        {
          title: 'Command',
          kind: 'main',
          cell: ({ id, summary, problem }) => (
            <>
              <Link to={`/commands/${id}`}>{summary}</Link>
              {problem && <small>{problem}</small>}
            </>
          ),
        },
        withSite && { title: 'Site', cell: (command) => <LinkToSite of={command} /> },
        { title: 'State', cell: (command) => <CommandStateBadge command={command} /> },
        !brief && { title: 'Asked for by', cell: (command) => command.requestedBy },
        { title: 'Time', cell: ({ createdAt }) => <Time at={createdAt} /> },
        operates && { title: 'Actions', kind: 'actions', cell: (command) => <CommandActions command={command} /> },
      ]}
    />
  );
}
