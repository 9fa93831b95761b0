import { type ReactNode, useState } from 'react';
import { api, type Schema } from '../../api';
import { Button, Loaded, Panel, useNow } from '../../kit';
import { useContacts } from '../contacts/use-contacts';

const DAYS = 28;

/**
 * Midnight, so many days after the Monday of this week. Counting dates, not hours, keeps it right when clocks change.
 */
function midnight(now: number, days: number): Date {
  const today = new Date(now);
  return new Date(today.getFullYear(), today.getMonth(), today.getDate() - ((today.getDay() + 6) % 7) + days);
}

function hoursOf({ from, to }: Schema<'RotaPeriod'>, start: Date, end: Date): string {
  const clock = (at: string): string => new Date(at).toLocaleTimeString('en-GB', { timeStyle: 'short' });
  const begins = new Date(from) > start;
  const ends = new Date(to) < end;
  if (begins) return ends ? `${clock(from)} to ${clock(to)}` : `From ${clock(from)}`;
  return ends ? `Until ${clock(to)}` : 'All day';
}

export function Calendar({ id }: { id: number }): ReactNode {
  const now = useNow();
  const [first, setFirst] = useState(0);
  const { namesOf } = useContacts();
  const query = { from: midnight(now, first).toISOString(), to: midnight(now, first + DAYS).toISOString() };
  const days = Array.from(
    { length: DAYS },
    (_, day) => [midnight(now, first + day), midnight(now, first + day + 1)] as const,
  );
  const actions = (
    <>
      <Button onClick={() => setFirst(first - DAYS)}>Earlier</Button>
      <Button onClick={() => setFirst(0)}>Today</Button>
      <Button onClick={() => setFirst(first + DAYS)}>Later</Button>
    </>
  );
  return (
    <Panel
      title={new Intl.DateTimeFormat('en-GB', { dateStyle: 'long' }).formatRange(
        midnight(now, first),
        midnight(now, first + DAYS - 1),
      )}
      actions={actions}
    >
      <Loaded query={api.useQuery('get', '/api/v1/rotas/{id}/calendar', { params: { path: { id }, query } })}>
        {({ items }) => (
          <ol className="calendar">
            {days.map(([start, end]) => (
              <li
                key={start.getTime()}
                aria-current={start.getTime() <= now && now < end.getTime() ? 'date' : undefined}
              >
                <h3>{start.toLocaleDateString('en-GB', { weekday: 'short', day: 'numeric', month: 'short' })}</h3>
                {items
                  .filter(({ from, to }) => new Date(from) < end && new Date(to) > start)
                  .map((period) => (
                    <p
                      key={period.from}
                      className={period.overrideId ? 'stand-in' : period.contactIds.length === 0 ? 'nobody' : ''}
                    >
                      {namesOf(period.contactIds).join(', ') || 'Nobody'}
                      <small>
                        {hoursOf(period, start, end)}
                        {period.overrideId && ', standing in'}
                      </small>
                    </p>
                  ))}
              </li>
            ))}
          </ol>
        )}
      </Loaded>
    </Panel>
  );
}
