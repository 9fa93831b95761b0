import type { ReactNode } from 'react';
import { api, http, type Schema } from '../../api';
import { Banner, Button, Form, Loaded, Panel, TextField, TimeZoneField, Toolbar, useForm } from '../../kit';

const BROWSER_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

export function InstallationTab(): ReactNode {
  return (
    <Panel title="Installation">
      <Loaded query={api.useQuery('get', '/api/v1/installation')}>
        {(stored) => <InstallationForm stored={stored} />}
      </Loaded>
    </Panel>
  );
}

function InstallationForm({ stored }: { stored: Schema<'Installation'> }): ReactNode {
  const { chosen } = stored;
  const { values, field, set } = useForm({
    country: chosen.country ?? '',
    timeZone: chosen.timeZone ?? '',
    publicUrl: chosen.publicUrl ?? '',
  });
  const body = {
    country: values.country.toUpperCase() || null,
    timeZone: values.timeZone || null,
    publicUrl: values.publicUrl || null,
  };
  return (
    <Form submit="Save" done="The settings are saved." action={() => http.PUT('/api/v1/installation', { body })}>
      <TextField
        label="Country"
        hint="Two letters, such as DE. With it, phone numbers may be typed without their country code."
        placeholder={stored.country ?? ''}
        {...field('country')}
      />
      <TimeZoneField
        label="Time zone"
        hint="For times in mail and SMS, and for the schedules of sites that have none of their own."
        placeholder={stored.timeZone}
        {...field('timeZone')}
      />
      {!values.timeZone && !chosen.timeZone && stored.timeZone !== BROWSER_ZONE && (
        <Banner>
          <Toolbar>
            The server runs in {stored.timeZone}, and this browser in {BROWSER_ZONE}.
            <Button onClick={() => set({ timeZone: BROWSER_ZONE })}>Use {BROWSER_ZONE}</Button>
          </Toolbar>
        </Banner>
      )}
      <TextField
        label="Public address"
        inputMode="url"
        hint="Where people reach this console. Links in mail begin with it."
        placeholder={stored.publicUrl}
        {...field('publicUrl')}
      />
    </Form>
  );
}
