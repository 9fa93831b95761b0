import { type ReactNode, useState } from 'react';
import { api, type Site } from '../../api';
import { type Band, Button, Empty, ExportLink, formatTime, Loaded, Toolbar, useStored } from '../../kit';
import { ReadingList } from './reading-list';
import { iso, MINUTE, numbersOf, TrendCharts, useLast } from './trends';

const DAY = 1440 * MINUTE;
const HOURS = { Day: 24, Week: 168, Month: 744, Year: 8784 };

export function TrendsTab({ site }: { site: Site }): ReactNode {
  const [hours, setHours] = useStored('trend-hours', '24');
  const [zoom, setZoom] = useState<Band>();
  const latest = useLast(Number(hours));
  const span = zoom ?? latest;
  const [from, to] = span;
  const half = (to - from) / 2;
  // The list must not move on with each minute, or it would go back to its first page.
  const period = { from: iso(zoom ? from : from - (from % DAY)), to: zoom && iso(to) };
  const choose = (length: number): void => {
    setHours(String(length));
    setZoom(undefined);
  };
  return (
    <>
      <div className="panel-head">
        <Toolbar>
          {Object.entries(HOURS).map(([label, length]) => (
            <Button key={label} aria-pressed={!zoom && Number(hours) === length} onClick={() => choose(length)}>
              {label}
            </Button>
          ))}
        </Toolbar>
        <Toolbar>
          <Button onClick={() => setZoom([from - half, to - half])}>Earlier</Button>
          <Button
            aria-label="Zoom in"
            title="Zoom in"
            disabled={half < MINUTE}
            onClick={() => setZoom([from + half, to])}
          >
            +
          </Button>
          <Button
            aria-label="Zoom out"
            title="Zoom out"
            disabled={half > 183 * DAY}
            onClick={() => setZoom([from - 2 * half, to])}
          >
            −
          </Button>
          <Button disabled={!zoom || to >= latest[1]} onClick={() => setZoom([from + half, to + half])}>
            Later
          </Button>
        </Toolbar>
        <ExportLink path={`/api/v1/sites/${site.id}/readings/export`} query={{ from: iso(from), to: iso(to) }}>
          Export
        </ExportLink>
      </div>
      <small>
        {formatTime(from)} to {formatTime(to)}. Drag across a chart to zoom. Dashed lines are limits, tinted stretches
        are alarms, and the grey band runs from the lowest value to the highest.
      </small>
      <Loaded query={api.useQuery('get', '/api/v1/sites/{id}/values', { params: { path: { id: site.id } } })}>
        {(values) =>
          values.items.length === 0 ? (
            <Empty title="Nothing has been read from this site" />
          ) : (
            <>
              <TrendCharts siteId={site.id} span={span} numbers={numbersOf(values)} onZoom={setZoom} />
              <ReadingList siteId={site.id} fields={values.items} period={period} />
            </>
          )
        }
      </Loaded>
    </>
  );
}
