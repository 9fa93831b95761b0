import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { type Schema, useAll, usePaged } from '../../api';
import {
  asLabel,
  Badge,
  Empty,
  Filters,
  LinkToSite,
  optionsOf,
  Panel,
  SelectFilter,
  Table,
  Time,
  useFilters,
} from '../../kit';

type Run = Schema<'AutomationRun'>;
const TONES = { started: 'quiet', skipped: 'warning', refused: 'danger' } as const;

export function RunList({ siteId }: { siteId?: number }): ReactNode {
  const {
    values: { outcome, of },
    filter,
    any,
  } = useFilters<Run & { of: `${'scheduleId' | 'ruleId'}:${number}` }>();
  const schedules = useAll('/api/v1/schedules', { query: { siteId } }).items ?? [];
  const rules = useAll('/api/v1/rules', { query: { siteId } }).items ?? [];
  const [kind, id] = of?.split(':') ?? [];
  return (
    <Panel
      title="Runs"
      actions={
        <Filters>
          <SelectFilter
            label="Run of"
            all="All runs"
            options={[
              ...schedules.map((each) => [`scheduleId:${each.id}`, each.name] as const),
              ...rules.map((each) => [`ruleId:${each.id}`, each.name] as const),
            ]}
            {...filter('of')}
          />
          <SelectFilter
            label="Outcome"
            all="Any outcome"
            options={optionsOf(['started', 'skipped', 'refused'])}
            {...filter('outcome')}
          />
        </Filters>
      }
    >
      <Table
        label="Runs"
        list={usePaged('/api/v1/automation/runs', {
          query: { siteId, outcome, ...(kind && { [kind]: id }), limit: 20 },
        })}
        empty={<Empty title={any ? 'No run matches' : 'Nothing has run yet'} />}
        columns={[
          {
            title: 'Run of',
            kind: 'main',
            cell: ({ name, alarmId }) => (
              <>
                <strong>{name}</strong>
                {alarmId && (
                  <small>
                    For <Link to={`/alarms/${alarmId}`}>this alarm</Link>
                  </small>
                )}
              </>
            ),
          },
          !siteId && { title: 'Site', cell: (run) => <LinkToSite of={run} /> },
          {
            title: 'Outcome',
            cell: (run) => (
              <>
                <Badge tone={TONES[run.outcome]}>{asLabel(run.outcome)}</Badge>
                <small>{run.reason}</small>
              </>
            ),
          },
          {
            title: 'Command',
            cell: ({ commandId, commandState }) =>
              commandId && commandState && <Link to={`/commands/${commandId}`}>{asLabel(commandState)}</Link>,
          },
          { title: 'Due', cell: ({ dueAt }) => <Time at={dueAt} /> },
        ]}
      />
    </Panel>
  );
}
