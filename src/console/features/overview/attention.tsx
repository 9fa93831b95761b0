import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, follows } from '../../api';
import { Empty, LinkToSite, Loaded, Panel, PriorityMark, Table, Time, useCan } from '../../kit';
import { AcknowledgeButton } from '../alarms/alarm-actions';
import { type Alarm, isWaiting } from '../alarms/alarm-state';
import { SteadyClicks } from '../alarms/steady-clicks';
import { CommandTable } from '../commands/command-list';

const SHOWN = 10;

export function Attention(): ReactNode {
  return (
    <>
      <AlarmPanel
        title="To acknowledge"
        states={['unacknowledged', 'returned']}
        filter="waiting"
        empty="Nothing waits to be acknowledged"
      />
      <UndecidedCommands />
      <AlarmPanel title="Acknowledged, still present" states={['acknowledged']} filter="acknowledged" empty="None" />
    </>
  );
}

function AlarmPanel({
  title,
  states,
  filter,
  empty,
}: {
  title: string;
  states: Alarm['state'][];
  filter: string;
  empty: string;
}): ReactNode {
  const query = api.useQuery(
    'get',
    '/api/v1/alarms',
    { params: { query: { state: states, order: 'priority', limit: SHOWN } } },
    follows('alarms', 'sites'),
  );
  const counts = api.useQuery('get', '/api/v1/alarm-counts', {}, follows('alarms')).data?.items ?? [];
  const total = counts.filter(({ state }) => states.includes(state)).reduce((sum, { count }) => sum + count, 0);
  const acknowledges = useCan()('operator') && states.some((state) => isWaiting({ state }));
  return (
    <Panel
      title={title}
      actions={total > SHOWN && <Link to={`/alarms?state=${filter}&order=priority`}>Show all {total}</Link>}
    >
      <Loaded query={query}>
        {({ items }) => (
          <SteadyClicks alarms={items} rowsLeave>
            <Table
              label={title}
              list={{ items }}
              empty={<Empty title={empty} />}
              rowClass={(alarm) => (isWaiting(alarm) ? `urgent ${alarm.priority}` : '')}
              columns={[
                { title: 'Priority', width: '110px', cell: ({ priority }) => <PriorityMark priority={priority} /> },
                {
                  title: 'Alarm',
                  kind: 'main',
                  cell: ({ id, name, state }) => (
                    <>
                      <Link to={`/alarms/${id}`}>{name}</Link>
                      {state === 'returned' && <small>Has returned to normal</small>}
                    </>
                  ),
                },
                { title: 'Site', width: '17%', cell: (alarm) => <LinkToSite of={alarm} /> },
                { title: 'Raised', width: '125px', cell: ({ raisedAt }) => <Time at={raisedAt} /> },
                acknowledges
                  ? {
                      title: 'Actions',
                      kind: 'actions',
                      width: '140px',
                      cell: (alarm) => <AcknowledgeButton alarm={alarm} />,
                    }
                  : filter === 'acknowledged' && {
                      title: 'By',
                      width: '140px',
                      cell: (alarm) => <small>{alarm.acknowledgedBy}</small>,
                    },
              ]}
            />
          </SteadyClicks>
        )}
      </Loaded>
    </Panel>
  );
}

function UndecidedCommands(): ReactNode {
  const { data, error } = api.useQuery(
    'get',
    '/api/v1/commands',
    { params: { query: { only: 'undecided', limit: SHOWN } } },
    follows('commands'),
  );
  if (!error && !data?.items.length) return null;
  return (
    <Panel
      title="Commands whose outcome is unknown"
      actions={data?.next && <Link to="/commands?only=undecided">Show all</Link>}
    >
      <CommandTable list={{ items: data?.items, error }} withSite brief />
    </Panel>
  );
}
