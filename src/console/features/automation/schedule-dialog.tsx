import type { ReactNode } from 'react';
import { ApiError, http, type Schema } from '../../api';
import { AmountField, CheckField, FieldGroup, FormDialog, SelectField, TextField, useForm } from '../../kit';
import { ActionFields, isComplete, NO_ACTION } from './action-fields';
import { ActionPreview, PreviewGroup } from './preview';
import { isChosen, type SiteOrGroup, TargetFields } from './target';
import { storedOf, timingOf, USUAL_TIMING } from './timing';
import { TimingFields } from './timing-fields';

export function ScheduleDialog({
  schedule,
  siteId = null,
}: {
  schedule?: Schema<'Schedule'>;
  siteId?: number | null;
}): ReactNode {
  const { values, field } = useForm({
    name: schedule?.name ?? '',
    enabled: schedule?.enabled ?? true,
    action: schedule?.action ?? NO_ACTION,
    missed: schedule?.missed ?? 'skip',
    makeUpMinutes: schedule?.makeUpMinutes ?? 60,
  });
  const target = useForm<SiteOrGroup>({ siteId: schedule ? schedule.siteId : siteId, group: schedule?.group ?? null });
  const timing = useForm(schedule ? timingOf(schedule) : USUAL_TIMING);
  const plan = { ...target.values, ...storedOf(timing.values), action: values.action };
  const isTimed = (plan.cron ?? plan.once) !== null;
  const save = async (): Promise<unknown> => {
    if (timing.values.repeat === 'weekly' && !isTimed)
      throw new ApiError(400, 'Choose a day.', [{ field: 'days', message: 'choose at least one day' }]);
    const body = { ...values, ...plan };
    if (!schedule) return http.POST('/api/v1/schedules', { body });
    // The server refuses a time in the past, even if only the name was changed, so an unchanged time is not sent.
    const once = body.once === schedule.once ? undefined : body.once;
    return http.PATCH('/api/v1/schedules/{id}', { params: { path: { id: schedule.id } }, body: { ...body, once } });
  };
  return (
    <FormDialog
      wide
      title={schedule ? `Edit ${schedule.name}` : 'Add schedule'}
      submit={schedule ? 'Save' : 'Add schedule'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required {...field('name')} />
        <TargetFields label="Where" form={target} />
      </FieldGroup>
      <TimingFields form={timing} />
      <FieldGroup legend="What">
        <ActionFields target={target.values} {...field('action')} />
      </FieldGroup>
      <FieldGroup legend="If no server was running at the time" folded>
        <SelectField
          label="A missed run"
          options={[
            ['skip', 'Is skipped'],
            ['make-up', 'Is made up'],
          ]}
          {...field('missed')}
        />
        {values.missed === 'make-up' && (
          <AmountField
            label="At most this late (minutes)"
            hint="Any later, it raises an alarm instead."
            {...field('makeUpMinutes')}
          />
        )}
      </FieldGroup>
      <CheckField label="Enabled" {...field('enabled')} />
      <PreviewGroup>
        {isChosen(plan) && isTimed && isComplete(plan.action) && (
          <ActionPreview schedule={{ ...plan, name: 'Preview' }} />
        )}
      </PreviewGroup>
    </FormDialog>
  );
}
