import { type ReactNode, useState } from 'react';
import { api, ApiError, http } from '../../api';
import { onOrOff } from '../../features/remote-access/session/device-panel';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import {
  ActionButton,
  AmountField,
  asLabel,
  Banner,
  CheckField,
  Columns,
  count,
  Empty,
  FieldGroup,
  Form,
  Loaded,
  Panel,
  Table,
  useForm,
} from '../../kit';
import { describeAddress, MODULE } from './module';

const SCAN = `${MODULE}/scan` as const;

export function ScanTab({ link }: LinkProps): ReactNode {
  const { values, field } = useForm({ from: 0, to: 255, timeoutMs: 150, bothChecksumModes: false });
  const [isStarted, setStarted] = useState(false);
  const start = async (): Promise<void> => {
    try {
      await http.POST(SCAN, { ...about(link), body: values });
      setStarted(true);
    } catch (error) {
      // One is running already, and can be followed and stopped from here.
      if (error instanceof ApiError && error.status === 409) setStarted(true);
      throw error;
    }
  };
  return (
    <Columns>
      <Panel title="Look for modules on the line">
        <Form submit="Start scan" action={start}>
          <FieldGroup>
            <AmountField label="From address" min={0} max={255} {...field('from')} />
            <AmountField label="To address" min={0} max={255} {...field('to')} />
            <AmountField label="Wait at each (ms)" min={20} max={5000} {...field('timeoutMs')} />
            <CheckField
              label="Try with and without checksums"
              wide
              hint="Takes twice as long."
              {...field('bothChecksumModes')}
            />
          </FieldGroup>
        </Form>
      </Panel>
      {isStarted && <Progress link={link} />}
    </Columns>
  );
}

function Progress({ link }: LinkProps): ReactNode {
  const scan = api.useQuery('get', SCAN, about(link), {
    refetchInterval: ({ state }) => state.data?.state === 'running' && 500,
  });
  const stop = scan.data?.state === 'running' && (
    <ActionButton action={() => http.DELETE(SCAN, about(link))}>Stop scan</ActionButton>
  );
  return (
    <Panel title="Modules found" actions={stop}>
      <Loaded query={scan}>
        {({ state, problem, result }) => (
          <>
            <progress
              className="scan-progress"
              aria-label="Addresses tried"
              value={result?.done ?? 0}
              max={result?.total ?? 1}
            />
            <small>
              {asLabel(state)}
              {result && `: ${result.done} of ${count(result.total, 'address', 'addresses')}`}
            </small>
            {problem && <Banner tone="danger">{problem}</Banner>}
            <Table
              label="Modules found"
              list={{ items: result?.found ?? [] }}
              empty={<Empty title={state === 'running' ? 'None so far' : 'No module answered'} />}
              columns={[
                { title: 'Address', kind: 'main', cell: ({ address }) => <strong>{describeAddress(address)}</strong> },
                { title: 'Name', cell: ({ name }) => name },
                { title: 'Checksums', cell: ({ checksum }) => onOrOff(checksum) },
              ]}
            />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
