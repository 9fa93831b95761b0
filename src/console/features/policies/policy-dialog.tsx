import type { ReactNode } from 'react';
import { http, type Schema, useAll } from '../../api';
import {
  asLabel,
  CheckField,
  CheckList,
  FieldGroup,
  FormDialog,
  type FormState,
  ListField,
  NumberField,
  optionsOf,
  PickList,
  PRIORITIES,
  SelectField,
  TextField,
  useForm,
} from '../../kit';
import { useContacts } from '../contacts/use-contacts';
import { reminderOptions } from './reminders';

type Step = Omit<Schema<'EscalationStep'>, 'afterMinutes'> & { afterMinutes: number | null };
type PolicyValues = Pick<
  Schema<'EscalationPolicy'>,
  'name' | 'groups' | 'priorities' | 'continuesWhenReturned' | 'reminderMinutes'
> & {
  steps: Step[];
  repeats: number | null;
  repeatAfterMinutes: number | null;
};

const A_DAY = 24 * 60;

function stepAfter(last?: Step): Step {
  return {
    afterMinutes: last ? (last.afterMinutes ?? 0) + 10 : 0,
    channel: last ? 'sms' : 'email',
    contactIds: [],
    rotaIds: [],
    targetId: null,
  };
}

export function PolicyDialog({ policy }: { policy?: Schema<'EscalationPolicy'> }): ReactNode {
  const groups = useAll('/api/v1/site-groups').items ?? [];
  const { values, field, set } = useForm<PolicyValues>({
    name: policy?.name ?? '',
    groups: policy?.groups ?? [],
    priorities: policy?.priorities ?? [],
    steps: policy?.steps ?? [stepAfter()],
    repeats: policy?.repeats ?? null,
    repeatAfterMinutes: policy?.repeatAfterMinutes ?? 30,
    continuesWhenReturned: policy?.continuesWhenReturned ?? false,
    reminderMinutes: policy?.reminderMinutes ?? { critical: A_DAY, high: A_DAY, medium: A_DAY, low: A_DAY },
  });
  const body = {
    ...values,
    steps: values.steps.map((step) => ({ ...step, afterMinutes: step.afterMinutes ?? 0 })),
    repeats: values.repeats ?? 0,
    repeatAfterMinutes: values.repeatAfterMinutes ?? undefined,
  };
  const save = (): Promise<unknown> =>
    policy
      ? http.PATCH('/api/v1/escalation-policies/{id}', { params: { path: { id: policy.id } }, body })
      : http.POST('/api/v1/escalation-policies', { body });
  return (
    <FormDialog
      wide
      title={policy ? `Edit ${policy.name}` : 'Add policy'}
      submit={policy ? 'Save' : 'Add policy'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <TextField label="Name" required {...field('name')} />
      {!policy?.isDefault && (
        <>
          <PickList
            label="Site groups"
            hint="With none chosen, it is for any site."
            options={groups.map(({ name }) => [name, name])}
            {...field('groups')}
          />
          <CheckList
            label="Priorities"
            hint="With none ticked, it is for any priority."
            options={optionsOf(PRIORITIES)}
            {...field('priorities')}
          />
        </>
      )}
      <ListField noun="step" fresh={() => stepAfter(values.steps.at(-1))} {...field('steps')}>
        {(step) => <StepFields {...step} />}
      </ListField>
      <FieldGroup>
        <NumberField label="Times to repeat the steps" placeholder="0" min={0} {...field('repeats')} />
        <NumberField
          label="Minutes before a repeat"
          min={1}
          disabled={!values.repeats}
          {...field('repeatAfterMinutes')}
        />
        <CheckField label="Go on even if the cause has gone" wide {...field('continuesWhenReturned')} />
      </FieldGroup>
      <FieldGroup legend="Remind of an alarm that stands, acknowledged or not">
        {PRIORITIES.map((priority) => (
          <SelectField
            key={priority}
            label={`${asLabel(priority)} priority`}
            name={`reminderMinutes.${priority}`}
            options={reminderOptions(values.reminderMinutes[priority])}
            value={values.reminderMinutes[priority]}
            onChange={(minutes) => set({ reminderMinutes: { ...values.reminderMinutes, [priority]: minutes } })}
          />
        ))}
      </FieldGroup>
    </FormDialog>
  );
}

function StepFields({ values, field, set }: FormState<Step>): ReactNode {
  const contacts = useContacts();
  const rotas = useAll('/api/v1/rotas').items ?? [];
  const channels = useAll('/api/v1/escalation-channels').items ?? [];
  const targetsOf = (channel: string): Schema<'EscalationChannel'>['targets'] | undefined =>
    channels.find(({ name }) => name === channel)?.targets;
  const targets = targetsOf(values.channel);
  return (
    <>
      <NumberField label="Minutes after the alarm" min={0} required {...field('afterMinutes')} />
      <SelectField
        label="By"
        options={channels.map(({ name, label }) => [name, label])}
        {...field('channel')}
        onChange={(channel) =>
          set({ channel, targetId: null, ...(targetsOf(channel) && { contactIds: [], rotaIds: [] }) })
        }
      />
      {targets ? (
        <SelectField
          label="To"
          required
          options={[[null, 'Choose one'], ...targets.map(({ id, name }) => [id, name] as const)]}
          {...field('targetId')}
        />
      ) : (
        <>
          <PickList label="Contacts" wide options={contacts.options} {...field('contactIds')} />
          {rotas.length > 0 && (
            <PickList
              label="Whoever is on call in"
              wide
              options={rotas.map(({ id, name }) => [id, name])}
              {...field('rotaIds')}
            />
          )}
        </>
      )}
    </>
  );
}
