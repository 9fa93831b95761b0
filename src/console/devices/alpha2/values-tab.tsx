import { type ReactNode, useState } from 'react';
import { CommandDialog, SwitchButton } from '../../features/remote-access/session/command-dialog';
import { DevicePanel, onOrOff, ValueTile } from '../../features/remote-access/session/device-panel';
import { useDevice } from '../../features/remote-access/session/use-device';
import { usePoints } from '../../features/remote-access/session/use-points';
import type { LinkProps } from '../../features/remote-access/site-link';
import { AmountField, DialogButton, FieldGroup } from '../../kit';
import { type DeviceReading, numbered, readDevices, tensOf, writing } from './devices';
import { GroupField } from './group-field';

const GROUPS = [
  { label: 'Outputs', devices: [...numbered('O', 9), ...numbered('EO', 4)] },
  { label: 'Inputs', devices: [...numbered('I', 15), ...numbered('EI', 4)] },
  { label: 'Analogue inputs', devices: numbered('AI', 8) },
  { label: 'Keys', devices: numbered('K', 8) },
  { label: 'Link and control bits', devices: ['E', 'A', 'N'].flatMap((prefix) => numbered(prefix, 4)) },
  { label: 'System bits', devices: numbered('M', 24) },
  ...tensOf('CW').map(({ label, devices }) => ({ label: `Words ${label}`, devices })),
  ...tensOf('CB').map(({ label, devices }) => ({ label: `Bits ${label}`, devices })),
];
const READ_ONLY = /^(M|AI)\d/;
const KEYS = ['OK', 'ESC', '+', '−', '▲', '▼', '▶', '◀'];

export function ValuesTab({ link }: LinkProps): ReactNode {
  const [group, setGroup] = useState(0);
  const points = usePoints(link);
  const query = useDevice(link, ['values', group], () => readDevices(link, GROUPS[group]?.devices ?? []), true);
  const noteOf = (device: string): string | undefined => {
    const point = points.find(({ source }) => source.toUpperCase() === device);
    return point?.label ?? point?.field ?? KEYS[numbered('K', KEYS.length).indexOf(device)];
  };
  return (
    <DevicePanel
      title="Values"
      query={query}
      choices={<GroupField groups={GROUPS} value={group} onChange={setGroup} />}
    >
      {(readings) => (
        <>
          <ul className="device-values">
            {readings.map((reading) => (
              <Tile key={reading.device} link={link} reading={reading} note={noteOf(reading.device)} />
            ))}
          </ul>
          <small>
            {readings.find(({ refusal }) => refusal)?.refusal ??
              'As the controller holds them, without the profile’s scaling.'}
          </small>
        </>
      )}
    </DevicePanel>
  );
}

function Tile({
  link,
  reading: { device, value },
  note,
}: LinkProps & { reading: DeviceReading; note?: string }): ReactNode {
  const isWritable = !READ_ONLY.test(device);
  const name = note ? `${device} (${note})` : device;
  if (typeof value === 'boolean')
    return (
      <ValueTile
        name={device}
        note={note}
        value={value ? onOrOff(value) : <span className="muted">{onOrOff(value)}</span>}
      >
        {isWritable && (
          <SwitchButton name={name} siteName={link.siteName} to={!value} send={writing(link, device, !value)} />
        )}
      </ValueTile>
    );
  if (typeof value !== 'number') return <ValueTile name={device} note={note} value={<small>Not readable</small>} />;
  return (
    <ValueTile name={device} note={note} value={value}>
      {isWritable && (
        <DialogButton
          needs="administrator"
          aria-label={`Change ${name}`}
          dialog={<WordDialog link={link} device={device} name={name} before={value} />}
        >
          Change
        </DialogButton>
      )}
    </ValueTile>
  );
}

function WordDialog({
  link,
  device,
  name,
  before,
}: LinkProps & { device: string; name: string; before: number }): ReactNode {
  const [value, setValue] = useState(before);
  return (
    <CommandDialog question={`Write ${name} at ${link.siteName}?`} submit="Write" send={writing(link, device, value)}>
      <FieldGroup>
        <AmountField
          label="New value"
          name="values"
          min={-32768}
          max={32767}
          hint={`It is ${before} now, without the profile’s scaling.`}
          value={value}
          onChange={setValue}
        />
      </FieldGroup>
    </CommandDialog>
  );
}
