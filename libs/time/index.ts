export { type BackOff, backOffMs } from './back-off';
export { type Cancel, Clock, DAY, HOUR, MINUTE, SECOND, SystemClock } from './clock';
export { MovableClock } from './movable-clock';
export { withDeadline } from './with-deadline';
