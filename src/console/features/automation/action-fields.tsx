import type { ReactNode } from 'react';
import type { Schema } from '../../api';
import { AmountField, type FormState, ListField, NumberField, SelectField } from '../../kit';
import { type Offer, type SiteOrGroup, useOffer } from './target';

export type ActionValues = Schema<'AutomationAction'>;
type Step = Schema<'NamedStep'>;

// Nothing is preset, so that no machine is switched by a choice that nobody made.
const NO_STEP: Step = { command: '', value: NaN };
export const NO_ACTION: ActionValues = { steps: [NO_STEP] };

export function isComplete(action: ActionValues): boolean {
  if ('ring' in action) return true;
  return action.steps.length > 0 && action.steps.every(({ command, value }) => command && !Number.isNaN(value));
}

function describeValue(value: Step['value']): string {
  if (typeof value === 'number') return String(value);
  return value ? 'on' : 'off';
}

export function describeAction(action: ActionValues): string {
  if ('ring' in action) return action.ring.seconds ? `Ring for ${action.ring.seconds} s` : 'Ring';
  return action.steps.map(({ command, value }) => `${command}: ${describeValue(value)}`).join(', ');
}

export function ActionFields({
  target,
  value,
  onChange,
}: {
  target: SiteOrGroup;
  value: ActionValues;
  onChange: (action: ActionValues) => void;
}): ReactNode {
  const offer = useOffer(target);
  return (
    <>
      <SelectField<string>
        label="Action"
        name="action"
        options={[
          ['steps', 'Send commands'],
          ...(offer?.ring || 'ring' in value ? [['ring', 'Ring, to switch the CD block'] as const] : []),
        ]}
        value={'ring' in value ? 'ring' : 'steps'}
        onChange={(kind) => onChange(kind === 'ring' ? { ring: {} } : NO_ACTION)}
        hint={
          offer?.commands.length === 0 &&
          'steps' in value &&
          'No profile names a command here. Add one to the profile first.'
        }
      />
      {'ring' in value ? (
        <NumberField
          label="Seconds to ring"
          name="action.ring.seconds"
          placeholder="As set for the site"
          value={value.ring.seconds ?? null}
          onChange={(seconds) => onChange({ ring: { seconds: seconds ?? undefined } })}
        />
      ) : (
        <div className="field wide">
          <ListField
            noun="step"
            name="action.steps"
            value={value.steps}
            onChange={(steps) => onChange({ steps })}
            fresh={() => NO_STEP}
          >
            {(form) => <StepFields form={form} offer={offer} />}
          </ListField>
        </div>
      )}
    </>
  );
}

function StepFields({ form: { values, field, set }, offer }: { form: FormState<Step>; offer?: Offer }): ReactNode {
  const names = (offer?.commands ?? []).map(({ name }) => name);
  const command = offer?.commands.find(({ name }) => name === values.command);
  const { name } = field('value');
  const isBit = command ? command.type === 'bit' : typeof values.value === 'boolean';
  return (
    <>
      <SelectField
        label="Command"
        required
        options={[
          ['', offer ? 'Choose…' : 'Choose where first'],
          ...[...new Set([...names, values.command])].filter(Boolean).map((each) => [each, each] as const),
        ]}
        {...field('command')}
        onChange={(chosen) => set({ ...NO_STEP, command: chosen })}
      />
      {isBit && (
        <SelectField<string>
          label="Switch"
          name={name}
          required
          options={[
            ['', 'Choose…'],
            ...(command?.values ?? [true, false]).map((on) => [String(on), on ? 'On' : 'Off'] as const),
          ]}
          value={typeof values.value === 'boolean' ? String(values.value) : ''}
          onChange={(on) => set({ value: on ? on === 'true' : NaN })}
        />
      )}
      {!isBit && values.command && (
        <AmountField
          label={command?.unit ? `Value (${command.unit})` : 'Value'}
          name={name}
          step="any"
          min={command?.min}
          max={command?.max}
          hint={command?.min !== undefined && command.max !== undefined && `From ${command.min} to ${command.max}.`}
          value={Number(values.value)}
          onChange={(value) => set({ value })}
        />
      )}
    </>
  );
}
