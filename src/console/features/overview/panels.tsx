import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, follows, useAll } from '../../api';
import { Badge, DialogButton, formatTime, Loaded, Panel } from '../../kit';
import { ModemState, Signal } from '../modems/modem-state';
import { SiteDialog } from '../sites/site-dialog';
import { SITE_STATES } from '../sites/site-state';

export function FleetPanel(): ReactNode {
  return (
    <nav className="fleet" aria-label="Sites by state">
      <Loaded query={api.useQuery('get', '/api/v1/fleet', {}, follows('alarms', 'sites', 'maintenance_windows'))}>
        {({ items }) =>
          SITE_STATES.map(([state, label]) => {
            const sites = items.find((item) => item.state === state)?.sites ?? 0;
            return (
              <Link key={state} to={`/sites?state=${state}`} data-state={sites > 0 ? state : 'none'}>
                <strong>{sites.toLocaleString('en-GB')}</strong> {label}
              </Link>
            );
          })
        }
      </Loaded>
    </nav>
  );
}

export function Modems(): ReactNode {
  const { items, error } = useAll('/api/v1/modems');
  return (
    <Panel title="Modems">
      <Loaded query={{ data: items, error }}>
        {(modems) => (
          <ul className="brief">
            {modems.length === 0 && <li className="muted">None, so no SMS or call reaches Sitewire.</li>}
            {modems.map((modem) => (
              <li key={modem.id}>
                <Link to={`/modems/${modem.id}`}>{modem.name}</Link>
                <ModemState modem={modem} />
                <div>{modem.status.cause?.message ?? <Signal signal={modem.status.signal} />}</div>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}

export function OnCallPanel(): ReactNode {
  return (
    <Panel title="On call">
      <Loaded query={api.useQuery('get', '/api/v1/on-call')}>
        {({ items }) => (
          <ul className="brief">
            {items.length === 0 && <li className="muted">There is no rota.</li>}
            {items.map(({ rotaId, rotaName, contacts, until }) => (
              <li key={rotaId}>
                <Link to={`/rotas/${rotaId}`}>{rotaName}</Link>
                {until && <small>until {formatTime(until)}</small>}
                {contacts.length === 0 && (
                  <div>
                    <Badge tone="warning">Nobody</Badge>
                  </div>
                )}
                {contacts.map(({ id, name, phone }) => (
                  <div key={id}>
                    {name}{' '}
                    {phone && (
                      <a className="muted" href={`tel:${phone}`}>
                        {phone}
                      </a>
                    )}
                  </div>
                ))}
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}

export function UnknownNumbersPanel(): ReactNode {
  const query = api.useQuery('get', '/api/v1/unknown-numbers', {}, follows('messages'));
  if (!query.isError && !query.data?.items.length) return null;
  return (
    <Panel title="Unknown numbers">
      <Loaded query={query}>
        {({ items }) => (
          <ul className="brief">
            {items.map(({ from, messages, lastMessageId, lastAt }) => (
              <li key={from}>
                <span>
                  <Link to={`/messages/${lastMessageId}`}>{from}</Link>
                  <br />
                  <small>
                    {formatTime(lastAt)}
                    {messages > 1 && ` ×${messages}`}
                  </small>
                </span>
                {/^\+?\d+$/.test(from) && (
                  <DialogButton needs="administrator" dialog={<SiteDialog phone={from} />}>
                    Add as site
                  </DialogButton>
                )}
              </li>
            ))}
          </ul>
        )}
      </Loaded>
    </Panel>
  );
}
