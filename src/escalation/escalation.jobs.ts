import { SECOND } from '../../libs/time';
import { JobKind, type Lane } from '../platform/jobs/job';
import type { ChannelName } from './contacts/contact.entity';

/** Escalation has a lane of its own, so that other work cannot delay a notice. */
export const ESCALATION_LANE: Lane = { name: 'escalation' };

/** Code of other modules runs in this lane only, so that it cannot delay a notice when it hangs. */
const TARGET_LANE: Lane = { name: 'step-targets', timeLimitMs: 5 * SECOND };

/** The notices for one contact by one channel are bundled together. */
export interface NoticeQueue {
  contactId: number;
  channel: ChannelName;
}

/** A step that tells a target, such as a webhook, and not people. */
export interface TargetStep {
  alarmId: number;
  wave: number;
  channel: string;
  targetId: number | null;
}

export const ESCALATE = new JobKind<{ alarmId: number }>('escalate', ESCALATION_LANE);
export const SEND_BUNDLE = new JobKind<NoticeQueue>('send-bundle', ESCALATION_LANE);
export const FAIL_OVER = new JobKind<{ dispatchId: number }>('take-over-notice', ESCALATION_LANE);
export const CHECK_MAIL = new JobKind<{ dispatchId: number; isLast?: boolean }>('check-notice-mail', ESCALATION_LANE);
export const TELL_TARGET = new JobKind<TargetStep>('tell-step-target', TARGET_LANE);
export const REPLACE_TARGET = new JobKind<TargetStep & { reason: string }>('replace-step-target', ESCALATION_LANE);
