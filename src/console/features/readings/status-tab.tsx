import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, type Schema, type Site, usePaged } from '../../api';
import { Badge, Lcd, Loaded, Panel, PriorityMark, Time, Toolbar } from '../../kit';
import { AcknowledgeButton } from '../alarms/alarm-actions';
import { AlarmStateBadge, isCalm } from '../alarms/alarm-state';
import { SteadyClicks } from '../alarms/steady-clicks';
import { CommandButtons } from '../commands/command-buttons';
import { CommandStateBadge } from '../commands/command-state';
import { TeachLink } from '../teach/teach-link';
import { CurrentValues } from './current-values';
import { numbersOf, TrendCharts, useLast } from './trends';

export function StatusTab({ site }: { site: Site }): ReactNode {
  const values = api.useQuery('get', '/api/v1/sites/{id}/values', { params: { path: { id: site.id } } });
  const lastDay = useLast(24);
  return (
    <>
      <OpenAlarms siteId={site.id} />
      <Loaded query={values}>
        {({ items, display }) => (
          <div className="site-status">
            {display && <LastDisplay display={display} />}
            <CurrentValues siteId={site.id} items={items} readAt={values.dataUpdatedAt} />
            <CommandButtons site={site}>
              <LatestCommands siteId={site.id} />
            </CommandButtons>
          </div>
        )}
      </Loaded>
      <TrendCharts siteId={site.id} span={lastDay} numbers={numbersOf(values.data).slice(0, 2)} />
    </>
  );
}

function LastDisplay({ display: { rows, screen, at, messageId } }: { display: Schema<'Display'> }): ReactNode {
  return (
    <Panel
      title="Last display"
      actions={screen === null ? <Badge tone="warning">Unrecognised</Badge> : <Badge tone="quiet">{screen}</Badge>}
    >
      <Lcd rows={rows} />
      <Time at={at} />
      {screen === null && messageId && <TeachLink messageId={messageId} text={rows.join('')} />}
    </Panel>
  );
}

function OpenAlarms({ siteId }: { siteId: number }): ReactNode {
  const { items, error, next } = usePaged('/api/v1/alarms', {
    query: { siteId, open: 'true', order: 'priority', limit: 8 },
  });
  return (
    <Panel title="Open alarms" actions={next && <Link to={`/sites/${siteId}/alarms`}>Show all</Link>}>
      <Loaded query={{ data: items, error }}>
        {(alarms) => (
          <SteadyClicks alarms={alarms} rowsLeave>
            <ul className="brief">
              {alarms.length === 0 && <li className="muted">None</li>}
              {alarms.map((alarm) => (
                <li key={alarm.id}>
                  <span>
                    <Link to={`/alarms/${alarm.id}`}>{alarm.name}</Link>
                    <br />
                    <PriorityMark priority={alarm.priority} hollow={isCalm(alarm)} /> ·{' '}
                    <AlarmStateBadge alarm={alarm} />
                  </span>
                  <AcknowledgeButton alarm={alarm} />
                </li>
              ))}
            </ul>
          </SteadyClicks>
        )}
      </Loaded>
    </Panel>
  );
}

function LatestCommands({ siteId }: { siteId: number }): ReactNode {
  const { items = [] } = usePaged('/api/v1/commands', { query: { siteId, limit: 3 } });
  return (
    items.length > 0 && (
      <>
        <h3>Latest</h3>
        <ul className="brief" aria-label="Latest commands" aria-live="polite">
          {items.map((command) => (
            <li key={command.id}>
              <Link to={`/commands/${command.id}`}>{command.summary}</Link>
              <Toolbar>
                <Time at={command.createdAt} />
                <CommandStateBadge command={command} />
              </Toolbar>
            </li>
          ))}
        </ul>
      </>
    )
  );
}
