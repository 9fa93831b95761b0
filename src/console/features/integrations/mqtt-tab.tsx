import type { ReactNode } from 'react';
import { api, http, type Schema } from '../../api';
import {
  asLabel,
  Badge,
  CheckField,
  Columns,
  count,
  Facts,
  FieldGroup,
  Form,
  Loaded,
  Panel,
  SecretField,
  TextField,
  useForm,
} from '../../kit';
import { TestButton } from './test-button';

const TONES = { off: 'plain', connecting: 'plain', connected: 'quiet', failing: 'danger' } as const;

export function MqttTab(): ReactNode {
  return (
    <Loaded query={api.useQuery('get', '/api/v1/mqtt')}>
      {(mqtt) => (
        <Columns>
          <Panel title="MQTT broker">
            <MqttForm mqtt={mqtt} />
          </Panel>
          <Panel
            title="Connection"
            actions={
              mqtt.url && (
                <TestButton done="The broker took the connection." test={() => http.POST('/api/v1/mqtt/test')}>
                  Test saved settings
                </TestButton>
              )
            }
          >
            <Facts
              of={{
                State: <Badge tone={TONES[mqtt.state]}>{asLabel(mqtt.state)}</Badge>,
                Problem: mqtt.problem,
                Waiting: mqtt.enabled && count(mqtt.queued, 'message'),
                Dropped: mqtt.dropped > 0 && <Badge tone="warning">{count(mqtt.dropped, 'message')}</Badge>,
              }}
            />
          </Panel>
        </Columns>
      )}
    </Loaded>
  );
}

function MqttForm({ mqtt }: { mqtt: Schema<'Mqtt'> }): ReactNode {
  const { values, field, set } = useForm({
    enabled: mqtt.enabled,
    url: mqtt.url ?? '',
    username: mqtt.username ?? '',
    password: undefined as string | null | undefined,
    clientId: mqtt.clientId ?? '',
    topicPrefix: mqtt.topicPrefix,
    readings: mqtt.readings,
    alarms: mqtt.alarms,
  });
  const body = {
    ...values,
    url: values.url || null,
    username: values.username || null,
    clientId: values.clientId || null,
  };
  return (
    <Form
      submit="Save"
      done="MQTT is saved."
      action={() => http.PATCH('/api/v1/mqtt', { body }).then(() => set({ password: undefined }))}
    >
      <CheckField label="Publish to a broker" {...field('enabled')} />
      <TextField
        label="Address"
        inputMode="url"
        required={values.enabled}
        placeholder="mqtts://broker.example.org:8883"
        {...field('url')}
      />
      <FieldGroup>
        <TextField label="User" {...field('username')} />
        <SecretField label="Password" stored={mqtt.hasPassword} {...field('password')} />
      </FieldGroup>
      <FieldGroup>
        <TextField label="Topics start with" required {...field('topicPrefix')} />
        <TextField label="Client id" placeholder="Made up" {...field('clientId')} />
      </FieldGroup>
      <CheckField label="Publish readings" {...field('readings')} />
      <CheckField label="Publish alarms" {...field('alarms')} />
    </Form>
  );
}
