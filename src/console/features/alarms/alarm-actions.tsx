import type { ReactNode } from 'react';
import { http } from '../../api';
import {
  ActionButton,
  Allowed,
  count,
  DialogButton,
  FormDialog,
  PriorityMark,
  SelectField,
  TextField,
  TimeField,
  useForm,
} from '../../kit';
import { type Alarm, isCalm, isWaiting } from './alarm-state';

function fullName({ name, siteName }: Alarm): string {
  return siteName ? `${name} at ${siteName}` : name;
}

export function AcknowledgeButton({ alarm, variant }: { alarm: Alarm; variant?: 'primary' }): ReactNode {
  const acknowledge = (): Promise<unknown> =>
    http.POST('/api/v1/alarms/{id}/acknowledge', { params: { path: { id: alarm.id } }, body: {} });
  return (
    isWaiting(alarm) && (
      <ActionButton needs="operator" variant={variant} action={acknowledge} done={`Acknowledged: ${fullName(alarm)}`}>
        Acknowledge
      </ActionButton>
    )
  );
}

export function AlarmActions({ alarm }: { alarm: Alarm }): ReactNode {
  const unshelve = (): Promise<unknown> =>
    http.POST('/api/v1/alarms/{id}/unshelve', { params: { path: { id: alarm.id } } });
  return (
    <Allowed needs="operator">
      <AcknowledgeButton alarm={alarm} variant="primary" />
      {!isCalm(alarm) && <DialogButton dialog={<ShelveDialog alarm={alarm} />}>Shelve</DialogButton>}
      {alarm.state === 'shelved' && (
        <ActionButton action={unshelve} done="The alarm is off the shelf.">
          Unshelve
        </ActionButton>
      )}
      {alarm.active && (alarm.ends === 'by-hand' || alarm.doubt) && (
        <DialogButton dialog={<ClearDialog alarm={alarm} />}>Clear</DialogButton>
      )}
    </Allowed>
  );
}

export function AcknowledgeDialog({ alarms, onDone }: { alarms: Alarm[]; onDone: () => void }): ReactNode {
  const { values, field } = useForm({ comment: '' });
  const body = { ids: alarms.map(({ id }) => id), comment: values.comment || undefined };
  return (
    <FormDialog
      title={`Acknowledge ${count(alarms.length, 'alarm')}`}
      submit="Acknowledge"
      done="Acknowledged."
      action={() => http.POST('/api/v1/alarms/acknowledge', { body }).then(onDone)}
    >
      <ul className="alarm-names">
        {alarms.map((alarm) => (
          <li key={alarm.id}>
            <PriorityMark priority={alarm.priority} /> {fullName(alarm)}
          </li>
        ))}
      </ul>
      <TextField label="Comment (optional)" {...field('comment')} />
    </FormDialog>
  );
}

function ShelveDialog({ alarm }: { alarm: Alarm }): ReactNode {
  const { values, field } = useForm({ hours: 1, until: '', comment: '' });
  const shelve = (): Promise<unknown> => {
    const until = values.hours ? new Date(Date.now() + values.hours * 3_600_000).toISOString() : values.until;
    return http.POST('/api/v1/alarms/{id}/shelve', {
      params: { path: { id: alarm.id } },
      body: { until, comment: values.comment || undefined },
    });
  };
  return (
    <FormDialog title={`Shelve ${fullName(alarm)}`} submit="Shelve" done="The alarm is shelved." action={shelve}>
      <p>Nobody is told of it meanwhile. It comes back by itself if its cause is still there.</p>
      <SelectField
        label="For"
        options={[
          [1, '1 hour'],
          [4, '4 hours'],
          [8, '8 hours'],
          [24, '1 day'],
          [168, '1 week'],
          [0, 'Until a set time'],
        ]}
        {...field('hours')}
      />
      {values.hours === 0 && <TimeField label="Until" required {...field('until')} />}
      <TextField label="Reason (optional)" {...field('comment')} />
    </FormDialog>
  );
}

function ClearDialog({ alarm }: { alarm: Alarm }): ReactNode {
  const { values, field } = useForm({ comment: '' });
  const clear = (): Promise<unknown> =>
    http.POST('/api/v1/alarms/{id}/clear', {
      params: { path: { id: alarm.id } },
      body: { comment: values.comment || undefined },
    });
  return (
    <FormDialog title={`Clear ${fullName(alarm)}`} submit="Clear" done="The alarm is cleared." action={clear}>
      <p>This says that the cause has gone. If it is seen again, the alarm is raised again.</p>
      <TextField label="Comment (optional)" {...field('comment')} />
    </FormDialog>
  );
}
