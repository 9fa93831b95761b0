import { type ReactNode, useState } from 'react';
import { DevicePanel } from '../../features/remote-access/session/device-panel';
import { useDevice } from '../../features/remote-access/session/use-device';
import type { LinkProps } from '../../features/remote-access/site-link';
import { DialogButton, Empty, Table, useCan } from '../../kit';
import { readDevices, tensOf } from './devices';
import { GroupField } from './group-field';
import { describeTimeSwitch, TimeSwitchDialog } from './time-switch-dialog';

const GROUPS = tensOf('TS');

export function TimeSwitchesTab({ link }: LinkProps): ReactNode {
  const can = useCan();
  const [group, setGroup] = useState(0);
  const query = useDevice(link, ['time-switches', group], () => readDevices(link, GROUPS[group]?.devices ?? []));
  return (
    <DevicePanel
      title="Time switches"
      query={query}
      choices={<GroupField groups={GROUPS} value={group} onChange={setGroup} />}
    >
      {(items) => (
        <>
          <Table
            label="Time switches"
            list={{ items: items.filter(({ value }) => typeof value === 'object') }}
            empty={<Empty title="The program has no time switch among these">{items[0]?.refusal}</Empty>}
            rowClass={({ value }) => (value ? '' : 'dimmed')}
            columns={[
              { title: 'Switch', kind: 'main', width: '8em', cell: ({ device }) => <strong>{device}</strong> },
              {
                title: 'Setting',
                kind: 'prose',
                cell: ({ value }) => (value && typeof value === 'object' ? describeTimeSwitch(value) : 'Not set'),
              },
              can('administrator') && {
                title: 'Actions',
                kind: 'actions',
                cell: ({ device, value }) =>
                  typeof value === 'object' && (
                    <DialogButton dialog={<TimeSwitchDialog link={link} device={device} before={value} />}>
                      Change
                    </DialogButton>
                  ),
              },
            ]}
          />
          <small>
            A time switch has the number of the communication word that the program gives it. Numbers that cannot be
            read as a time switch are left out.
          </small>
        </>
      )}
    </DevicePanel>
  );
}
