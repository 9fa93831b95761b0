import type { ReactNode } from 'react';
import { AmountField, CheckList, FieldGroup, type FormState, SelectField, TextField } from '../../kit';
import { DAYS, describeInterval, INTERVALS, storedOf, type TimingValues } from './timing';

const SITE_CLOCK = 'On the site’s own clock.';

export function TimingFields({ form: { values, field, set } }: { form: FormState<TimingValues> }): ReactNode {
  const { repeat } = values;
  return (
    <FieldGroup legend="When">
      <SelectField
        label="Repeat"
        options={[
          ['weekly', 'On days of the week'],
          ['monthly', 'Once a month'],
          ['interval', 'All day long'],
          ['once', 'Only once'],
          ['cron', 'By a cron expression'],
        ]}
        {...field('repeat')}
        onChange={(chosen) => set({ repeat: chosen, cron: storedOf(values).cron ?? values.cron })}
      />
      {repeat === 'monthly' && (
        <AmountField
          label="Day of the month"
          min={1}
          max={31}
          hint={values.dayOfMonth > 28 && 'Months without this day are left out.'}
          {...field('dayOfMonth')}
        />
      )}
      {(repeat === 'weekly' || repeat === 'monthly') && (
        <TextField label="Time" type="time" required hint={SITE_CLOCK} {...field('time')} />
      )}
      {repeat === 'weekly' && <CheckList label="Days" options={DAYS} {...field('days')} />}
      {repeat === 'interval' && (
        <SelectField
          label="How often"
          hint="Counted from midnight."
          options={INTERVALS.map((minutes) => [minutes, describeInterval(minutes)])}
          {...field('everyMinutes')}
        />
      )}
      {repeat === 'once' && (
        <TextField
          label="Date and time"
          type="datetime-local"
          max="9999-12-31T23:59"
          required
          hint={SITE_CLOCK}
          {...field('once')}
        />
      )}
      {repeat === 'cron' && (
        <TextField
          label="Cron expression"
          required
          placeholder="0 6 * * 1-5"
          hint="Minute, hour, day, month and weekday."
          {...field('cron')}
        />
      )}
    </FieldGroup>
  );
}
