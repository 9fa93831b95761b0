import { MINUTE } from '../../libs/time';

/** ISA-18.2: more than this many alarms within this time are a flood. */
export const FLOOD = { alarms: 10, within: 10 * MINUTE };
