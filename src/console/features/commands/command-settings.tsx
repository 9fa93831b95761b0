import type { ReactNode } from 'react';
import { api, http, type Schema, type Site } from '../../api';
import { FAMILIES } from '../../devices/device-families';
import {
  AmountField,
  CheckList,
  DialogButton,
  Facts,
  FieldGroup,
  formatDuration,
  FormDialog,
  Loaded,
  optionsOf,
  Panel,
  PRIORITIES,
  SelectField,
  useForm,
} from '../../kit';

const OUTCOMES = optionsOf(['rejected', 'denied', 'unanswered', 'unknown', 'failed']);

export function CommandSettingsPanel({ site }: { site: Site }): ReactNode {
  const query = api.useQuery('get', '/api/v1/sites/{id}/command-settings', { params: { path: { id: site.id } } });
  return (
    <Panel
      title="Command settings"
      actions={
        query.data && (
          <DialogButton needs="administrator" dialog={<SettingsDialog site={site} stored={query.data} />}>
            Change
          </DialogButton>
        )
      }
    >
      <Loaded query={query}>
        {(stored) => (
          <Facts
            of={{
              'Valid for': formatDuration(stored.validityMinutes * 60),
              ...FAMILIES[site.kind].smsCommands?.describeSettings(stored),
              'Alarm when': stored.alarmOn.join(', ') || 'Never',
            }}
          />
        )}
      </Loaded>
    </Panel>
  );
}

function SettingsDialog({ site, stored }: { site: Site; stored: Schema<'CommandSettings'> }): ReactNode {
  const form = useForm(stored);
  const { values: body, field } = form;
  const { smsCommands } = FAMILIES[site.kind];
  return (
    <FormDialog
      wide
      title={`Command settings of ${site.name}`}
      submit="Save"
      done="The settings are saved."
      action={() => http.PATCH('/api/v1/sites/{id}/command-settings', { params: { path: { id: site.id } }, body })}
    >
      <FieldGroup>
        <AmountField
          label="Valid for (minutes)"
          hint="After that it is no longer sent."
          {...field('validityMinutes')}
        />
        <SelectField label="Priority of the alarm" options={optionsOf(PRIORITIES)} {...field('alarmPriority')} />
        <CheckList label="Raise an alarm when a command is" options={OUTCOMES} {...field('alarmOn')} />
      </FieldGroup>
      {smsCommands && <smsCommands.SettingsFields form={form} />}
    </FormDialog>
  );
}
