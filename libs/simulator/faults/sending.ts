import { nationalDigitsOf } from '../../gsm';
import { SECOND } from '../../time';
import type { Fault } from '../modem/base-modem';
import { AtError } from '../modem/reply';

/** Refuses messages to this number, or to every number if `to` is left out. */
export function refusesNumber({
  to,
  code = 500,
  times = Infinity,
}: { to?: string; code?: number; times?: number } = {}): Fault {
  let left = times;
  return {
    submit(recipient, send) {
      if ((to ?? recipient) === recipient && left-- > 0) throw new AtError('CMS', code);
      return send();
    },
  };
}

/** Answers with an error although the message was sent. */
export function refusesAfterSending({ code = 500, times = Infinity } = {}): Fault {
  let left = times;
  return {
    async submit(_, send) {
      const reply = await send();
      if (left-- > 0) throw new AtError('CMS', code);
      return reply;
    },
  };
}

/** The message goes at once, and the answer comes late. */
export function slowSend({ ms = 170 * SECOND, times = Infinity } = {}): Fault {
  let left = times;
  return {
    async submit(_, send, modem) {
      const reply = await send();
      if (left-- > 0) await modem.pause(ms);
      return reply;
    },
  };
}

/** No answer at all, whether or not the message was `sent`. */
export function unansweredSend({ sent = true, times = Infinity } = {}): Fault {
  let left = times;
  return {
    async submit(_, send) {
      if (left-- <= 0) return send();
      if (sent) await send();
      return { result: null };
    },
  };
}

/** Keeps status reports in `SR`, whatever `+CNMI` is set to. */
export const reportsInStore = (): Fault => ({ traits: { alwaysStoresReports: true } });

/** The next references are 255, 0, 1. */
export const referenceWraps = (): Fault => ({ start: (modem) => void (modem.lastReference = 254) });

export const reportsNationalNumber = (): Fault => ({
  traits: { reportedNumber: (number) => nationalDigitsOf(number) ?? number },
});
