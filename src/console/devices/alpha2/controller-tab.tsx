import type { ReactNode } from 'react';
import { dataOf, http } from '../../api';
import { CommandButton } from '../../features/remote-access/session/command-dialog';
import { DevicePanel } from '../../features/remote-access/session/device-panel';
import { readAgain, useDevice } from '../../features/remote-access/session/use-device';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import {
  Allowed,
  Banner,
  Columns,
  DialogButton,
  Facts,
  FieldGroup,
  FormDialog,
  Lcd,
  NumberField,
  Panel,
  TextField,
  Toolbar,
  useForm,
} from '../../kit';

const ALPHA2 = '/api/v1/sites/{id}/alpha2';

export function ControllerTab({ link }: LinkProps): ReactNode {
  const request = { ...about(link), body: {} };
  const display = useDevice(link, ['display'], () => dataOf(http.POST(`${ALPHA2}/read-display`, request)), true);
  const clock = useDevice(link, ['clock'], () => dataOf(http.POST(`${ALPHA2}/read-clock`, request)));
  return (
    <Columns>
      <DevicePanel title="Display" query={display}>
        {({ rows }) => <Lcd rows={rows.map((row) => row.padEnd(12))} />}
      </DevicePanel>
      <div className="stack">
        <Allowed needs="administrator">
          <Panel title="Program">
            <Toolbar>
              <CommandButton
                question={`Switch ${link.siteName} to RUN?`}
                submit="RUN"
                send={(headers) => http.POST(`${ALPHA2}/run`, { ...request, headers })}
              >
                <Banner tone="warning">
                  The program starts, and machinery may start with it. Make sure that nobody is working on it.
                </Banner>
              </CommandButton>
              <CommandButton
                question={`Switch ${link.siteName} to STOP?`}
                submit="STOP"
                send={(headers) => http.POST(`${ALPHA2}/stop`, { ...request, headers })}
              >
                <Banner tone="warning">
                  The program stops, and controls and watches nothing until it is switched to RUN.
                </Banner>
              </CommandButton>
            </Toolbar>
          </Panel>
        </Allowed>
        <DevicePanel
          title="Clock"
          query={clock}
          actions={
            <DialogButton needs="administrator" dialog={<ClockDialog link={link} />}>
              Set clock
            </DialogButton>
          }
        >
          {({ hex }) => (
            <>
              <Facts of={{ Bytes: <code>{hex}</code> }} />
              <small>The maker does not publish their layout, so they are shown as they came.</small>
            </>
          )}
        </DevicePanel>
      </div>
    </Columns>
  );
}

function ClockDialog({ link }: LinkProps): ReactNode {
  const { clockTrim } = link.device;
  const { values, field } = useForm({ time: '', trim: typeof clockTrim === 'number' ? clockTrim : null });
  const body = { time: values.time || undefined, trim: values.trim ?? undefined };
  return (
    <FormDialog
      title={`Set the clock at ${link.siteName}?`}
      submit="Set clock"
      done="The clock is set."
      action={() => http.POST(`${ALPHA2}/set-clock`, { ...about(link), body }).then(readAgain)}
    >
      <FieldGroup>
        <TextField
          label="Time (optional)"
          type="datetime-local"
          hint="Empty for the present time at the site."
          {...field('time')}
        />
        <NumberField
          label="Trim"
          required
          min={-41}
          max={83}
          step={1}
          hint="Set along with the time, in steps of 0.25 s a day. It is 0 from the factory."
          {...field('trim')}
        />
      </FieldGroup>
    </FormDialog>
  );
}
