import type { ReactNode } from 'react';
import { dataOf, http } from '../../api';
import { DevicePanel, ValueTile } from '../../features/remote-access/session/device-panel';
import { readAgain, useDevice } from '../../features/remote-access/session/use-device';
import { usePoints } from '../../features/remote-access/session/use-points';
import { about, type LinkProps } from '../../features/remote-access/site-link';
import { Badge, ConfirmButton, Empty, Facts } from '../../kit';
import { A98, describeValue } from './parameter-fields';

export function StateTab({ link }: LinkProps): ReactNode {
  const request = { ...about(link), body: {} };
  const points = usePoints(link);
  const state = useDevice(link, ['state'], () => dataOf(http.POST(`${A98}/read-state`, request)), true);
  const collected = useDevice(link, ['collected'], () => dataOf(http.POST(`${A98}/read-collected`, request)));
  const setClock = (
    <ConfirmButton
      needs="administrator"
      question={`Set the clock at ${link.siteName}?`}
      consequence="It gets the present time in the site’s time zone."
      done="The clock is set."
      action={() => http.POST(`${A98}/set-clock`, request).then(readAgain)}
    >
      Set clock
    </ConfirmButton>
  );
  return (
    <>
      <DevicePanel title="Inputs and clock" query={state} actions={setClock}>
        {({ alarm, inputs, brokenInputs, acknowledgedInputs, time }) => (
          <Facts
            of={{
              State: alarm ? <Badge tone="danger">Alarm</Badge> : 'Normal',
              'Inputs that are on': inputs.join(', ') || 'None',
              Acknowledged: acknowledgedInputs.join(', ') || 'None',
              'Without contact':
                brokenInputs.length > 0 ? (
                  <>
                    <Badge tone="warning">Broken</Badge> {brokenInputs.join(', ')}
                  </>
                ) : (
                  'None'
                ),
              Clock: time === null ? <Badge tone="warning">Stands still</Badge> : describeValue(time),
            }}
          />
        )}
      </DevicePanel>
      <DevicePanel title="Collected values" query={collected}>
        {({ values }) =>
          values.every(({ value }) => value === null) ? (
            <Empty title="The adapter has collected no value" />
          ) : (
            <ul className="device-values">
              {values.map(({ index, value, stale }) => {
                if (value === null) return null;
                const point = points.find(({ source }) => source.toLowerCase() === `collected.${index}`);
                return (
                  <ValueTile
                    key={index}
                    name={`Value ${index}`}
                    note={point?.label ?? point?.field}
                    value={describeValue(value)}
                  >
                    {stale && <Badge tone="warning">Stale</Badge>}
                  </ValueTile>
                );
              })}
            </ul>
          )
        }
      </DevicePanel>
    </>
  );
}
