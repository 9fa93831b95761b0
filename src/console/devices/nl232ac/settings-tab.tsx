import type { ReactNode } from 'react';
import { dataOf, http } from '../../api';
import { DevicePanel, onOrOff } from '../../features/remote-access/session/device-panel';
import { readAgain, useDevice } from '../../features/remote-access/session/use-device';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import { ConfirmButton, DialogButton, Facts, Toolbar } from '../../kit';
import { describeAddress, MODULE, type ModuleSettings } from './module';
import { SettingsDialog } from './settings-dialog';

function describePort({ baud, dataBits, parity, stopBits, lineEnd }: ModuleSettings['rs232']): string {
  const end = lineEnd === 'none' ? 'no line end' : `line end ${lineEnd.toUpperCase()}`;
  return `${baud} baud, ${dataBits}${parity.charAt(0).toUpperCase()}${stopBits}, ${end}`;
}

function describeOutputs(levels: boolean[]): string {
  return levels.map((on, index) => `DO${index + 1} ${on ? 'on' : 'off'}`).join(', ');
}

export function SettingsTab({ link }: LinkProps): ReactNode {
  const query = useDevice(link, ['settings'], () =>
    dataOf(http.POST(`${MODULE}/read-settings`, { ...about(link), body: {} })),
  );
  const store = (storeOutputsAs: 'power-on' | 'safe', when: string): ReactNode => (
    <ConfirmButton
      needs="administrator"
      question={`Store the outputs at ${link.siteName} as the ${storeOutputsAs} state?`}
      consequence={`${when}, the outputs go to the state that they have now.`}
      done="The outputs are stored."
      action={() =>
        http.POST(`${MODULE}/change-settings`, { ...about(link), body: { storeOutputsAs } }).finally(readAgain)
      }
    >
      {`Store outputs as ${storeOutputsAs} state`}
    </ConfirmButton>
  );
  return (
    <DevicePanel
      title="Module settings"
      query={query}
      actions={
        query.data && (
          <DialogButton needs="administrator" dialog={<SettingsDialog link={link} before={query.data} />}>
            Change
          </DialogButton>
        )
      }
    >
      {(settings) => (
        <>
          <Facts
            of={{
              Module: `${settings.name}, version ${settings.version}`,
              Address: describeAddress(settings.address),
              Checksums: onOrOff(settings.checksum),
              'RS-485': describePort(settings.rs485),
              'RS-232': describePort(settings.rs232),
              Watchdog: settings.watchdog.enabled ? `On, ${settings.watchdog.timeoutMs / 1000} s` : 'Off',
              Identity: settings.identity,
              Delimiter: <code>{settings.delimiter}</code>,
              Buffering: onOrOff(settings.buffering),
              'At power-on': describeOutputs(settings.powerOnOutputs),
              'Safe state': describeOutputs(settings.safeOutputs),
            }}
          />
          <Toolbar>
            {store('power-on', 'When the module is powered on')}
            {store('safe', 'When the watchdog trips')}
          </Toolbar>
        </>
      )}
    </DevicePanel>
  );
}
