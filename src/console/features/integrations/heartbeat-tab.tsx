import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, http, type Schema } from '../../api';
import {
  AmountField,
  Banner,
  CheckField,
  Columns,
  Facts,
  FieldGroup,
  Form,
  Loaded,
  Panel,
  TextField,
  Time,
  useForm,
} from '../../kit';
import { TestButton } from './test-button';

export function HeartbeatTab(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/heartbeat')}>
      {(heartbeat) => (
        <Columns>
          <Panel
            title="Heartbeat"
            actions={
              heartbeat.url && (
                <TestButton done="The beat arrived." test={() => http.POST('/api/v1/heartbeat/test')}>
                  Test saved address
                </TestButton>
              )
            }
          >
            <p>
              Sitewire calls an address for as long as all is well, so that a service elsewhere notices when it is not.
            </p>
            {heartbeat.problem && <Banner tone="warning">{heartbeat.problem}</Banner>}
            {heartbeat.enabled && <Facts of={{ 'Last beat': <Time at={heartbeat.lastBeatAt} never="None yet" /> }} />}
            <HeartbeatForm heartbeat={heartbeat} />
          </Panel>
          <Panel title="Prometheus">
            <p>
              Metrics are at <code>{location.origin}/metrics</code>. Give the scraper a viewer’s{' '}
              <Link to="/settings/tokens">API token</Link>.
            </p>
          </Panel>
        </Columns>
      )}
    </Loaded>
  );
}

function HeartbeatForm({ heartbeat: { enabled, url, everySeconds } }: { heartbeat: Schema<'Heartbeat'> }): ReactNode {
  const { values, field } = useForm({ enabled, url: url ?? '', everySeconds });
  const body = { ...values, url: values.url || null };
  return (
    <Form submit="Save" done="The heartbeat is saved." action={() => http.PATCH('/api/v1/heartbeat', { body })}>
      <CheckField label="Send a heartbeat" {...field('enabled')} />
      <FieldGroup>
        <TextField
          label="Address"
          wide
          inputMode="url"
          required={values.enabled}
          placeholder="https://watch.example.org/ping"
          {...field('url')}
        />
        <AmountField label="Every (s)" min={10} {...field('everySeconds')} />
      </FieldGroup>
    </Form>
  );
}
