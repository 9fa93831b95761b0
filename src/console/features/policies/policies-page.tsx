import type { ReactNode } from 'react';
import { http, type Schema, useAll } from '../../api';
import {
  Badge,
  ConfirmButton,
  count,
  DialogButton,
  Empty,
  Facts,
  formatDuration,
  Loaded,
  MainPage,
  Panel,
  PriorityMark,
  Table,
  Toolbar,
} from '../../kit';
import { useContacts } from '../contacts/use-contacts';
import { PolicyDialog } from './policy-dialog';
import { describeReminders } from './reminders';

type Policy = Schema<'EscalationPolicy'>;

export function PoliciesPage(): ReactNode {
  const { items, error } = useAll('/api/v1/escalation-policies');
  return (
    <MainPage
      title="Escalation"
      about="Who is told of an alarm, how and when, until somebody acknowledges it."
      actions={
        <DialogButton needs="administrator" variant="primary" dialog={<PolicyDialog />}>
          Add policy
        </DialogButton>
      }
    >
      <Loaded query={{ data: items, error }}>
        {(policies) => policies.map((policy) => <PolicyPanel key={policy.id} policy={policy} />)}
      </Loaded>
    </MainPage>
  );
}

function PolicyPanel({ policy }: { policy: Policy }): ReactNode {
  const { namesOf } = useContacts();
  const rotas = useAll('/api/v1/rotas').items ?? [];
  const channels = useAll('/api/v1/escalation-channels').items ?? [];
  const channelOf = (step: Schema<'EscalationStep'>): Schema<'EscalationChannel'> | undefined =>
    channels.find(({ name }) => name === step.channel);
  const audienceOf = (step: Schema<'EscalationStep'>): ReactNode => {
    const onCall = rotas.filter(({ id }) => step.rotaIds.includes(id)).map(({ name }) => `On call: ${name}`);
    const target = channelOf(step)?.targets?.find(({ id }) => id === step.targetId)?.name;
    return target ?? ([...onCall, ...namesOf(step.contactIds)].join(', ') || <Badge tone="warning">Nobody</Badge>);
  };
  const actions = (
    <>
      {!policy.isDefault && (
        <ConfirmButton
          needs="administrator"
          variant="quiet"
          question={`Remove ${policy.name}?`}
          consequence="Its alarms go to another policy that fits, or else to the default one."
          action={() => http.DELETE('/api/v1/escalation-policies/{id}', { params: { path: { id: policy.id } } })}
        >
          Remove
        </ConfirmButton>
      )}
      <DialogButton needs="administrator" dialog={<PolicyDialog policy={policy} />}>
        Edit
      </DialogButton>
    </>
  );
  return (
    <Panel title={policy.name} actions={actions}>
      <Facts
        of={{
          For: policy.isDefault ? 'Every alarm that no other policy is for' : policy.groups.join(', ') || 'Any site',
          Priorities: policy.priorities.length > 0 && (
            <Toolbar>
              {policy.priorities.map((priority) => (
                <PriorityMark key={priority} priority={priority} hollow />
              ))}
            </Toolbar>
          ),
          Repeated:
            policy.repeats > 0 &&
            `${count(policy.repeats, 'time')}, ${formatDuration(policy.repeatAfterMinutes * 60)} after the last step`,
          Reminders: describeReminders(policy),
        }}
      />
      <Table
        label={`Steps of ${policy.name}`}
        list={{ items: policy.steps }}
        empty={<Empty title="No steps" />}
        columns={[
          {
            title: 'When',
            kind: 'main',
            width: '20%',
            cell: ({ afterMinutes }) => <strong>{afterMinutes > 0 ? `After ${afterMinutes} min` : 'At once'}</strong>,
          },
          { title: 'By', width: '20%', cell: (step) => channelOf(step)?.label ?? step.channel },
          { title: 'To', cell: audienceOf },
        ]}
      />
    </Panel>
  );
}
