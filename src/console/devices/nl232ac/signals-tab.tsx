import { type ReactNode, useState } from 'react';
import { dataOf, http } from '../../api';
import { CommandButton, SwitchButton } from '../../features/remote-access/session/command-dialog';
import { DevicePanel, onOrOff, ValueTile } from '../../features/remote-access/session/device-panel';
import { useDevice } from '../../features/remote-access/session/use-device';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import { ActionButton, Allowed, Banner, Panel, Toolbar } from '../../kit';
import { MODULE } from './module';

const OUTPUTS = ['DO1', 'DO2', 'DO3', 'RTS'] as const;

function inputTiles(inputs: boolean[]): ReactNode {
  return inputs.map((on, index) => <ValueTile key={index} name={`DI${index + 1}`} value={onOrOff(on)} />);
}

export function SignalsTab({ link }: LinkProps): ReactNode {
  const request = { ...about(link), body: {} };
  const status = useDevice(link, ['status'], () => dataOf(http.POST(`${MODULE}/read-status`, request)), true);
  return (
    <>
      <DevicePanel title="Inputs" query={status}>
        {({ inputs, cts, tripped }) => (
          <>
            {tripped && (
              <Banner tone="danger">
                <Toolbar>
                  The watchdog has tripped. The outputs are in their safe state and take no writes.
                  <CommandButton
                    question={`Clear the watchdog trip at ${link.siteName}?`}
                    submit="Clear trip"
                    send={(headers) => http.POST(`${MODULE}/clear-trip`, { ...request, headers })}
                  >
                    <p>The outputs can be switched again.</p>
                  </CommandButton>
                </Toolbar>
              </Banner>
            )}
            <ul className="device-values">
              {inputTiles(inputs)}
              <ValueTile name="CTS" value={onOrOff(cts)} />
            </ul>
          </>
        )}
      </DevicePanel>
      <Allowed needs="administrator">
        <Panel title="Outputs">
          <ul className="device-values wide">
            {OUTPUTS.map((output) => (
              <li key={output}>
                <span>{output}</span>
                {[true, false].map((on) => (
                  <SwitchButton
                    key={String(on)}
                    name={output}
                    siteName={link.siteName}
                    to={on}
                    send={(headers) =>
                      http.POST(`${MODULE}/write`, { ...request, headers, body: { values: [{ output, on }] } })
                    }
                  />
                ))}
              </li>
            ))}
          </ul>
          <small>Their present state is not read back.</small>
        </Panel>
      </Allowed>
      <Latch link={link} />
    </>
  );
}

function Latch({ link }: LinkProps): ReactNode {
  const [latched, setLatched] = useState<{ inputs: boolean[]; fresh: boolean }>();
  const read = (latch: boolean) => async (): Promise<void> =>
    setLatched(await dataOf(http.POST(`${MODULE}/read-latch`, { ...about(link), body: { latch } })));
  return (
    <Panel
      title="Latched inputs"
      actions={
        <>
          <ActionButton action={read(false)}>Read latch</ActionButton>
          <ActionButton action={read(true)}>Latch and read</ActionButton>
        </>
      }
    >
      {latched && <ul className="device-values">{inputTiles(latched.inputs)}</ul>}
      <small>
        Latching makes all modules on the line note their inputs at one moment.
        {latched?.fresh === false && ' These have been read before.'}
      </small>
    </Panel>
  );
}
