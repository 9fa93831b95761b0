import type { ReactNode } from 'react';
import { http, type Schema } from '../../api';
import { AmountField, CheckField, FieldGroup, FormDialog, SelectField, SiteField, TextField, useForm } from '../../kit';
import { ActionFields, isComplete, NO_ACTION } from './action-fields';
import { ActionPreview, PreviewGroup } from './preview';
import { isChosen, type SiteOrGroup, TargetFields, useOffer } from './target';

export function RuleDialog({ rule, siteId = null }: { rule?: Schema<'Rule'>; siteId?: number | null }): ReactNode {
  const { values, field } = useForm({
    name: rule?.name ?? '',
    enabled: rule?.enabled ?? true,
    alarmName: rule?.alarmName ?? '',
    when: rule?.when ?? 'raised',
    receiver: rule?.targetSiteId ? 'other' : 'same',
    targetSiteId: rule?.targetSiteId ?? null,
    action: rule?.action ?? NO_ACTION,
    coolDownMinutes: rule?.coolDownMinutes ?? 10,
    afterCoolDown: rule?.afterCoolDown ?? 'wait',
    mostRunsPerHour: rule?.mostRunsPerHour ?? 4,
    maxAgeMinutes: rule?.maxAgeMinutes ?? 30,
  });
  const watched = useForm<SiteOrGroup>({ siteId: rule ? rule.siteId : siteId, group: rule?.group ?? null });
  const alarmNames = useOffer(watched.values)?.alarmNames ?? [];
  const { receiver, ...chosen } = values;
  const isElsewhere = receiver === 'other';
  const target = isElsewhere ? { siteId: values.targetSiteId, group: null } : watched.values;
  const plan = { ...watched.values, targetSiteId: isElsewhere ? values.targetSiteId : null, action: values.action };
  const body = { ...chosen, ...plan };
  const save = async (): Promise<unknown> => {
    // Null would mean the site that has the alarm.
    if (!isChosen(target)) throw new Error('Choose the site from the list.');
    return rule
      ? http.PATCH('/api/v1/rules/{id}', { params: { path: { id: rule.id } }, body })
      : http.POST('/api/v1/rules', { body });
  };
  const isKnown = alarmNames.some((name) => name.toLowerCase() === values.alarmName.trim().toLowerCase());
  return (
    <FormDialog
      wide
      title={rule ? `Edit ${rule.name}` : 'Add rule'}
      submit={rule ? 'Save' : 'Add rule'}
      done={`${values.name} is saved.`}
      action={save}
    >
      <FieldGroup>
        <TextField label="Name" required {...field('name')} />
        <TargetFields label="Watch" form={watched} />
      </FieldGroup>
      <FieldGroup legend="When">
        <TextField
          label="Alarm"
          required
          suggestions={alarmNames}
          hint={
            values.alarmName && !isKnown
              ? 'No rule of the profile has this name. Check its spelling.'
              : 'Its whole name.'
          }
          {...field('alarmName')}
        />
        <SelectField
          label="Change"
          options={[
            ['raised', 'Is raised'],
            ['cleared', 'Is cleared'],
          ]}
          {...field('when')}
        />
      </FieldGroup>
      <FieldGroup legend="Then">
        <SelectField
          label="Send to"
          options={[
            ['same', 'The site with the alarm'],
            ['other', 'Another site'],
          ]}
          {...field('receiver')}
        />
        {isElsewhere && <SiteField label="Other site" required {...field('targetSiteId')} />}
        <ActionFields target={target} {...field('action')} />
      </FieldGroup>
      <FieldGroup legend="Guards" folded>
        <AmountField
          label="Cool-down (minutes)"
          hint="The least time between two runs."
          {...field('coolDownMinutes')}
        />
        <SelectField
          label="A change in the cool-down"
          options={[
            ['wait', 'Is ignored'],
            ['recheck', 'Counts at its end'],
          ]}
          hint="Let it count for pairs of start and stop rules."
          {...field('afterCoolDown')}
        />
        <AmountField
          label="Most runs in an hour"
          hint="More are taken for a loop, and raise an alarm."
          {...field('mostRunsPerHour')}
        />
        <AmountField label="Oldest news (minutes)" hint="An older message sends nothing." {...field('maxAgeMinutes')} />
      </FieldGroup>
      <CheckField label="Enabled" {...field('enabled')} />
      <PreviewGroup>
        {isChosen(plan) && isChosen(target) && isComplete(plan.action) && (
          <ActionPreview rule={{ ...plan, name: 'Preview', alarmName: 'Any', when: 'raised' }} />
        )}
      </PreviewGroup>
    </FormDialog>
  );
}
