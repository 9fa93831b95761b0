import type { ReactNode } from 'react';
import { http } from '../../../api';
import {
  AmountField,
  Banner,
  Columns,
  ConfirmButton,
  count,
  DialogButton,
  Facts,
  FieldGroup,
  FormDialog,
  NumberField,
  Panel,
  TextField,
  Time,
  useForm,
} from '../../../kit';
import { about, type LinkProps, warningOf } from '../site-link';
import type { SessionProps } from './use-device';

const BRIDGE = '/api/v1/sites/{id}/link/bridge';
const LOOPBACK = /^(127\.|::1$)/;

export function BridgeTab({ link, session: { bridge } }: SessionProps): ReactNode {
  const action = bridge ? (
    <ConfirmButton
      question={`Close the bridge to ${link.siteName}?`}
      consequence="A transfer that is under way is cut off, which can leave the device without a whole program."
      action={() => http.DELETE(BRIDGE, about(link))}
    >
      Close bridge
    </ConfirmButton>
  ) : (
    <DialogButton variant="primary" dialog={<BridgeDialog link={link} />}>
      Open bridge
    </DialogButton>
  );
  return (
    <Columns>
      <Panel title="Bridge" actions={action}>
        {bridge ? (
          <Facts
            of={{
              'Connect to': (
                <code>
                  {bridge.host} port {bridge.port}
                </code>
              ),
              'On the server': bridge.server,
              Client: bridge.client ?? 'None yet',
              Carried: `${count(bridge.bytesToSite, 'byte')} to the site, ${count(bridge.bytesFromSite, 'byte')} from it`,
              'Opened by': bridge.openedBy,
              Closes: <Time at={bridge.endsAt} />,
            }}
          />
        ) : (
          <p>No bridge is open.</p>
        )}
      </Panel>
      <Panel title="How it works">
        <p>
          A bridge is a TCP port on the server that carries bytes to and from the device untouched. Put a virtual COM
          port on it, and the maker’s programming software works as if on a cable.
        </p>
        <p>It takes one client, and closes when its time is up or the call ends.</p>
      </Panel>
    </Columns>
  );
}

function BridgeDialog({ link }: LinkProps): ReactNode {
  const { values, field } = useForm({ host: '127.0.0.1', port: null as number | null, minutes: 30 });
  const body = { ...values, port: values.port ?? 0, switchCallBlock: Boolean(warningOf(link, 'call-block')) };
  const warnings = [
    'While it is open, no site on this line is polled or takes commands.',
    ...link.warnings.map(({ message }) => message),
    ...(LOOPBACK.test(values.host)
      ? []
      : ['The port asks for no login. Whoever can reach this address controls the device.']),
  ];
  return (
    <FormDialog
      title={`Open a bridge to ${link.siteName}?`}
      submit="Open bridge"
      action={() => http.POST(BRIDGE, { ...about(link), body })}
    >
      <FieldGroup>
        <TextField
          label="Address to listen on"
          required
          hint="127.0.0.1 is for the server’s own machine."
          {...field('host')}
        />
        <NumberField label="Port" placeholder="Any free one" {...field('port')} />
        <AmountField label="Closes after (minutes)" min={1} {...field('minutes')} />
      </FieldGroup>
      {warnings.map((warning) => (
        <Banner key={warning} tone="warning">
          <strong>Warning:</strong> {warning}
        </Banner>
      ))}
    </FormDialog>
  );
}
