import type { Schema } from '../../api';
import { count, PRIORITIES } from '../../kit';

const USUAL_MINUTES = [15, 30, 60, 120, 240, 480, 720, 1440, 4320, 10_080];

function howOften(minutes: number | null): string {
  if (minutes === null) return 'Never';
  if (minutes % 60 !== 0) return `Every ${minutes} minutes`;
  const span = minutes % 1440 === 0 ? count(minutes / 1440, 'day') : count(minutes / 60, 'hour');
  return `Every ${span.replace(/^1 /, '')}`;
}

/** The choices include the current value, because the API also allows values that are not in the list. */
export function reminderOptions(chosen: number | null): [number | null, string][] {
  const choices = [...new Set([...USUAL_MINUTES, chosen ?? 1440])].sort((a, b) => a - b);
  return [...choices, null].map((minutes) => [minutes, howOften(minutes)]);
}

/** "Every hour (critical); every day (high, medium, low)". */
export function describeReminders({ reminderMinutes }: Schema<'EscalationPolicy'>): string {
  const intervals = [...new Set(PRIORITIES.map((priority) => reminderMinutes[priority]))];
  return intervals
    .map((minutes, index) => {
      const priorities = PRIORITIES.filter((priority) => reminderMinutes[priority] === minutes);
      const words = index === 0 ? howOften(minutes) : howOften(minutes).toLowerCase();
      return intervals.length === 1 ? words : `${words} (${priorities.join(', ')})`;
    })
    .join('; ');
}
