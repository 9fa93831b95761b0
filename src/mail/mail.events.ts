import { z } from 'zod';
import { EventType } from '../platform/events/event';
import { MAIL_FAULTS } from './mail-fault';

/** An attempt to send a mail has failed. The mail may be tried again. */
export const MAIL_FAILED = new EventType('mail.failed', z.object({ mailId: z.number(), fault: z.enum(MAIL_FAULTS) }));
