import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, http, useAll, usePaged } from '../../api';
import { ActionButton, DialogButton, Loaded, Panel, Timeline, Toolbar } from '../../kit';
import { AcknowledgeButton } from '../alarms/alarm-actions';
import { AlarmStateBadge } from '../alarms/alarm-state';
import { ModemDialog } from '../modems/modem-dialog';
import { ModemState, ModemTrouble, Signal } from '../modems/modem-state';
import { NewProfileDialog } from '../profiles/new-profile';
import { SiteDialog } from '../sites/site-dialog';

export function ModemStep(): ReactNode {
  const modems = useAll('/api/v1/modems').items ?? [];
  return (
    <Panel title="Modem">
      <p>
        Plug in the modem that holds the SIM to which your sites report. Then choose its port and give the SIM&apos;s
        PIN.
      </p>
      {modems.map((modem) => (
        <div key={modem.id} className="stack">
          <Toolbar>
            <strong>{modem.name}</strong> <ModemState modem={modem} /> <Signal signal={modem.status.signal} />
            <DialogButton dialog={<ModemDialog modem={modem} />}>Edit</DialogButton>
          </Toolbar>
          <ModemTrouble modem={modem} />
        </div>
      ))}
      <Toolbar>
        <DialogButton dialog={<ModemDialog />}>Add modem</DialogButton>
      </Toolbar>
    </Panel>
  );
}

export function SiteStep(): ReactNode {
  const sites = usePaged('/api/v1/sites', { query: { limit: 5 } }).items ?? [];
  return (
    <Panel title="First site">
      <p>
        A site is a controller and the number of its SIM. It needs no profile yet: every message that Sitewire does not
        recognise raises an alarm, from which you can teach it the screen.
      </p>
      {sites.length > 0 && (
        <p>
          Added: <strong>{sites.map(({ name }) => name).join(', ')}</strong>
        </p>
      )}
      <Toolbar>
        <DialogButton dialog={<SiteDialog phone="" />}>Add site</DialogButton>
        <DialogButton dialog={<NewProfileDialog stay />}>Add profile</DialogButton>
      </Toolbar>
    </Panel>
  );
}

export function TestStep({ alarmId }: { alarmId: number | null }): ReactNode {
  return (
    <Panel title="Test alarm">
      <p>
        It has the priority high and goes through <Link to="/policies">escalation</Link> like any other alarm, so people
        are really told. Acknowledge it by the link in the mail, or here.
      </p>
      <Toolbar>
        <ActionButton
          variant={alarmId ? undefined : 'primary'}
          action={() => http.POST('/api/v1/test-alarms', { body: {} })}
        >
          {alarmId ? 'Raise another' : 'Raise a test alarm'}
        </ActionButton>
      </Toolbar>
      {alarmId && <TestProgress id={alarmId} />}
    </Panel>
  );
}

function TestProgress({ id }: { id: number }): ReactNode {
  const events = usePaged('/api/v1/alarms/{id}/events', { path: { id } });
  return (
    <Loaded query={api.useQuery('get', '/api/v1/alarms/{id}', { params: { path: { id } } })}>
      {(alarm) => (
        <>
          <Toolbar>
            <Link to={`/alarms/${id}`}>{alarm.name}</Link> <AlarmStateBadge alarm={alarm} />{' '}
            <AcknowledgeButton alarm={alarm} />
          </Toolbar>
          <Timeline events={events.items ?? []} />
        </>
      )}
    </Loaded>
  );
}
