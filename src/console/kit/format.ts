const DAY_AND_TIME = { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' } as const;
const THIS_YEAR = new Intl.DateTimeFormat('en-GB', DAY_AND_TIME);
const WITH_SECONDS = new Intl.DateTimeFormat('en-GB', { ...DAY_AND_TIME, second: '2-digit' });
const OTHER_YEAR = new Intl.DateTimeFormat('en-GB', { ...DAY_AND_TIME, year: 'numeric' });

/** In the browser's time zone. */
export function formatTime(at: string | number | Date, seconds = false): string {
  const date = new Date(at);
  if (date.getFullYear() !== new Date().getFullYear()) return OTHER_YEAR.format(date);
  return (seconds ? WITH_SECONDS : THIS_YEAR).format(date);
}

export function formatDuration(seconds: number): string {
  if (seconds < 60) return `${Math.floor(seconds)} s`;
  const minutes = Math.floor(seconds / 60);
  if (minutes < 60) return `${minutes} min`;
  const hours = Math.floor(minutes / 60);
  if (hours >= 48) return `${Math.floor(hours / 24)} d`;
  return hours < 10 && minutes % 60 > 0 ? `${hours} h ${minutes % 60} min` : `${hours} h`;
}

/** `out-of-service` and `outOfService` both give "Out of service". */
export function asLabel(name: string): string {
  const words = name.replace(/[-_]/g, ' ').replace(/(?<=[a-z])[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString('en-GB')} ${amount === 1 ? one : many}`;
}
