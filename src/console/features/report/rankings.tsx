import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { Schema } from '../../api';
import { Columns, LinkToSite, Panel, PRIORITIES, PriorityMark, Table, Time } from '../../kit';

const NONE = <p className="muted">None.</p>;

export function Rankings({
  report: { mostFrequent, chattering, stale, byPriority, total },
}: {
  report: Schema<'AlarmReport'>;
}): ReactNode {
  return (
    <Columns>
      <Ranking title="Most frequent" items={mostFrequent} />
      <div className="stack">
        <Panel title="By priority">
          <Table
            label="By priority"
            list={{ items: PRIORITIES.map((priority) => ({ priority })) }}
            empty={NONE}
            columns={[
              { title: 'Priority', kind: 'main', cell: ({ priority }) => <PriorityMark priority={priority} hollow /> },
              {
                title: 'Alarms',
                width: '60%',
                cell: ({ priority }) => <Share amount={byPriority[priority] ?? 0} of={total} />,
              },
            ]}
          />
        </Panel>
        <Ranking title="Chattering" items={chattering} />
        <Panel title="Stale">
          <Table
            label="Stale"
            list={{ items: stale.items }}
            empty={NONE}
            columns={[
              { title: 'Alarm', kind: 'main', cell: ({ id, name }) => <Link to={`/alarms/${id}`}>{name}</Link> },
              { title: 'Site', cell: (alarm) => <LinkToSite of={alarm} /> },
              { title: 'Raised', cell: ({ raisedAt }) => <Time at={raisedAt} /> },
            ]}
          />
        </Panel>
      </div>
    </Columns>
  );
}

function Ranking({ title, items }: { title: string; items: Schema<'RankedAlarm'>[] }): ReactNode {
  return (
    <Panel title={title}>
      <Table
        label={title}
        list={{ items }}
        empty={NONE}
        columns={[
          { title: 'Alarm', kind: 'main', cell: ({ name }) => name },
          { title: 'Site', cell: (alarm) => <LinkToSite of={alarm} /> },
          { title: 'Times', cell: (alarm) => <Share amount={alarm.count} of={items[0]?.count ?? 0} /> },
        ]}
      />
    </Panel>
  );
}

function Share({ amount, of }: { amount: number; of: number }): ReactNode {
  return (
    <div className="share">
      <span>{amount}</span>
      <div>
        <i style={{ width: `${(100 * amount) / (of || 1)}%` }} />
      </div>
    </div>
  );
}
