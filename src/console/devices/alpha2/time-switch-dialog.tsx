import type { ReactNode } from 'react';
import type { Schema } from '../../api';
import { CommandDialog } from '../../features/remote-access/session/command-dialog';
import type { LinkProps } from '../../features/remote-access/site-link';
import { AmountField, asLabel, Banner, CheckList, FieldGroup, SelectField, TextField, useForm } from '../../kit';
import { writing } from './devices';

type TimeSwitch = Schema<'TimeSwitch'>;
type Weekly = Extract<TimeSwitch, { mode: 'weekly' }>;

const WEEKDAYS: Weekly['days'] = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'];
const WEEKS = [1, 2, 3, 4, 5];
const MONTH_NAME = new Intl.DateTimeFormat('en-GB', { month: 'long' });
const MONTHS = Array.from({ length: 12 }, (_, index) => MONTH_NAME.format(new Date(2000, index)));

const timeOf = ({ hour, minute }: TimeSwitch): string =>
  [hour, minute].map((part) => String(part).padStart(2, '0')).join(':');

function describeDays(setting: TimeSwitch): string {
  switch (setting.mode) {
    case 'weekly': {
      const days = WEEKDAYS.filter((day) => setting.days.includes(day)).map(asLabel);
      const weeks = WEEKS.filter((week) => setting.weeks.includes(week));
      if (days.length === 0 || weeks.length === 0) return 'on no day';
      return `on ${days.join(', ')} ${weeks.length === WEEKS.length ? 'of every week' : `in week ${weeks.join(', ')} of the month`}`;
    }
    case 'date':
      return `on ${setting.day} ${MONTHS[setting.month - 1] ?? ''} ${setting.year}`;
    case 'monthly':
      return `on day ${setting.day} of each month`;
    case 'yearly':
      return `on ${setting.day} ${MONTHS[setting.month - 1] ?? ''} of each year`;
  }
}

export function describeTimeSwitch(setting: TimeSwitch): string {
  return `${setting.on ? 'On' : 'Off'} at ${timeOf(setting)} ${describeDays(setting)}`;
}

export function TimeSwitchDialog({
  link,
  device,
  before,
}: LinkProps & { device: string; before: TimeSwitch | null }): ReactNode {
  const { values, field } = useForm(() => ({
    mode: 'weekly' as TimeSwitch['mode'],
    weeks: WEEKS,
    days: WEEKDAYS,
    year: new Date().getFullYear(),
    month: 1,
    day: 1,
    ...before,
    time: before ? timeOf(before) : '06:00',
    position: before?.on === false ? 'off' : 'on',
  }));
  const { mode, weeks, days, year, month, day } = values;
  const [hour = 0, minute = 0] = values.time.split(':').map(Number);
  const moment = { hour, minute, on: values.position === 'on' };
  const settings: Record<TimeSwitch['mode'], TimeSwitch> = {
    weekly: { mode: 'weekly', weeks, days, ...moment },
    date: { mode: 'date', year, month, day, ...moment },
    monthly: { mode: 'monthly', day, ...moment },
    yearly: { mode: 'yearly', month, day, ...moment },
  };
  const summary = describeTimeSwitch(settings[mode]);
  return (
    <CommandDialog
      question={`Write ${device} at ${link.siteName}?`}
      submit="Write"
      send={writing(link, device, settings[mode])}
    >
      <FieldGroup>
        <SelectField
          label="Switch"
          options={[
            ['on', 'On'],
            ['off', 'Off'],
          ]}
          {...field('position')}
        />
        <TextField label="Time" type="time" required {...field('time')} />
        <SelectField
          label="Repeat"
          options={[
            ['weekly', 'Weekly'],
            ['monthly', 'Monthly'],
            ['yearly', 'Yearly'],
            ['date', 'Only on one date'],
          ]}
          {...field('mode')}
        />
        {mode === 'weekly' ? (
          <>
            <CheckList label="Days" options={WEEKDAYS.map((each) => [each, asLabel(each)])} {...field('days')} />
            <CheckList
              label="Weeks of the month"
              options={WEEKS.map((week) => [week, String(week)])}
              {...field('weeks')}
            />
          </>
        ) : (
          <AmountField label="Day" min={1} max={31} {...field('day')} />
        )}
        {(mode === 'yearly' || mode === 'date') && (
          <SelectField label="Month" options={MONTHS.map((name, index) => [index + 1, name])} {...field('month')} />
        )}
        {mode === 'date' && <AmountField label="Year" min={1998} max={2053} {...field('year')} />}
      </FieldGroup>
      {values.time && !summary.includes('NaN') && <Banner>{summary}.</Banner>}
    </CommandDialog>
  );
}
