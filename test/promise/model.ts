/*
 * The promise, as a person would check it: from what happened in the world and what reached them.
 * It imports nothing of the product. Times are true minutes since the story began.
 */

/** A fault that arrives is told within this time after its policy's first step, also if mail fails. */
export const AT_ONCE = 5;
/** Somebody who has been told and has not answered hears of a further occurrence within this time. */
const HOLD_OFF = 4 * 60;
const REMINDER = 24 * 60;
/** Reports that follow each other this closely may be copies. */
const COPIES = 3.5;
/** Three comebacks and five doublings of the hold-off, each with its clearing, and the first notice. */
const FREE_NOTICES = 18;

export type Fact = { at: number } & (
  | { what: 'fault' | 'recovery' | 'acknowledged' | 'silence-begins' | 'silence-ends'; cause: string }
  /** `rises`: the site reports only new faults, as an A-98 does. */
  | { what: 'fault-arrives'; cause: string; rises: boolean; isOld: boolean }
  | { what: 'recovery-arrives'; cause: string }
  /** `delayed`: it had waited for the mail server, and so may be out of date. */
  | { what: 'told' | 'reminded' | 'told-cleared'; cause: string; delayed: boolean }
  | { what: 'clock-set' | 'time-passes' }
);

interface Debt {
  why: string;
  /** How long it may take, and from when that is counted. */
  minutes: number;
  from: number;
}

class Cause {
  isPresent = false;
  /** Whether a message about the present fault has arrived. */
  isKnown = false;
  silences = 0;
  /** A silence ends early when the clock is in doubt. */
  wasToldInSilence = false;
  /** `unsure`: a delayed mail came after the acknowledgement, and may be about either side of it. */
  lastWord: 'nothing' | 'alarm' | 'acknowledged' | 'unsure' = 'nothing';
  seemedOver = true;
  lastArrival = -Infinity;
  news?: Debt;
  reminder?: Debt;
  budget = { from: 0, used: 0 };

  get debts() {
    return this.isPresent && this.isKnown && this.silences === 0 ? [this.news ?? [], this.reminder ?? []].flat() : [];
  }
}

export class Model {
  readonly breaches: string[] = [];
  /** How often each debt was paid, so that a run which demanded nothing can be told from one that passed. */
  readonly paid = { news: 0, reminders: 0 };
  private readonly causes = new Map<string, Cause>();

  constructor(private readonly firstStepMinutes: number) {}

  /** The earliest time by which somebody must have been told of something. */
  get nextDeadline() {
    return Math.min(...[...this.causes.values()].flatMap(({ debts }) => debts.map((debt) => this.deadlineOf(debt))));
  }

  note(fact: Fact) {
    if ('cause' in fact) {
      const cause = this.causes.get(fact.cause) ?? new Cause();
      this.causes.set(fact.cause, cause);
      this.follow(cause, fact);
    } else if (fact.what === 'clock-set') {
      // A clock that is set may make a wait begin anew, or end it early.
      for (const cause of this.causes.values()) this.beginAnew(cause, fact.at);
    } else this.checkDeadlines(fact.at);
  }

  private follow(cause: Cause, fact: Fact & { cause: string }) {
    const { at } = fact;
    switch (fact.what) {
      case 'fault':
        cause.isPresent = true;
        return;
      case 'recovery':
        Object.assign(cause, { isPresent: false, isKnown: false, news: undefined, reminder: undefined });
        return;
      case 'fault-arrives':
        return this.demand(cause, fact);
      case 'recovery-arrives':
        cause.seemedOver = true;
        return;
      case 'acknowledged':
        Object.assign(cause, { lastWord: 'acknowledged', news: undefined });
        return this.beginAnew(cause, at);
      case 'silence-begins':
        Object.assign(cause, { silences: cause.silences + 1, wasToldInSilence: false });
        return this.beginAnew(cause, at);
      case 'silence-ends':
        cause.silences -= 1;
        if (cause.isKnown && !cause.wasToldInSilence)
          cause.news = { why: 'a fault that outlasted its silence', minutes: 0, from: at };
        return this.beginAnew(cause, at);
      case 'told':
      case 'reminded':
        if (cause.debts.includes(cause.news!)) this.paid.news += 1;
        else if (cause.reminder && at >= cause.reminder.from + REMINDER) this.paid.reminders += 1;
        Object.assign(cause, { news: undefined, wasToldInSilence: cause.silences > 0 });
        if (fact.what === 'told') cause.lastWord = fact.delayed && cause.lastWord !== 'alarm' ? 'unsure' : 'alarm';
        if (cause.reminder) cause.reminder.from = at;
        return this.count(cause, fact);
      case 'told-cleared':
        if (fact.delayed) return;
        if (cause.isPresent && cause.isKnown) this.breach(fact, 'is told as cleared while it is present');
        cause.lastWord = 'nothing';
        return this.count(cause, fact);
    }
  }

  private demand(cause: Cause, { at, rises, isOld }: Fact & { what: 'fault-arrives' }) {
    const { lastWord, seemedOver, lastArrival } = cause;
    Object.assign(cause, { seemedOver: false, lastArrival: at });
    if (isOld || !cause.isPresent) return;
    cause.isKnown = true;
    cause.reminder ??= { why: 'a fault that stands', minutes: REMINDER, from: at };
    if (lastWord !== 'nothing' && at - lastArrival <= COPIES) return;
    const isNew = lastWord === 'nothing' || seemedOver || rises;
    if (lastWord === 'alarm' || (lastWord === 'unsure' && isNew))
      cause.news ??= { why: 'a further report of a fault', minutes: HOLD_OFF, from: at };
    else if (isNew) cause.news ??= { why: 'a new fault', minutes: 0, from: at };
  }

  private beginAnew(cause: Cause, at: number) {
    for (const debt of [cause.news, cause.reminder]) if (debt) debt.from = at;
    cause.budget = { from: at, used: 0 };
  }

  private count(cause: Cause, fact: Fact & { cause: string; delayed: boolean }) {
    if (fact.delayed) return;
    if (fact.at - cause.budget.from > HOLD_OFF) cause.budget = { from: fact.at, used: 0 };
    if (++cause.budget.used === FREE_NOTICES + 1)
      this.breach(fact, `is told more than ${FREE_NOTICES} times in four hours`);
  }

  private checkDeadlines(at: number) {
    for (const [name, cause] of this.causes) {
      for (const debt of cause.debts.filter((one) => at > this.deadlineOf(one))) {
        this.breach({ at, cause: name }, `has not been told: ${debt.why}, since minute ${Math.round(debt.from)}`);
        cause[debt === cause.news ? 'news' : 'reminder'] = undefined;
      }
    }
  }

  private deadlineOf({ from, minutes }: Debt) {
    return from + minutes + this.firstStepMinutes + AT_ONCE;
  }

  private breach({ at, cause }: { at: number; cause: string }, what: string) {
    this.breaches.push(`Minute ${Math.round(at)}: ${cause} ${what}`);
  }
}

export function breachesIn({ firstStepMinutes, facts }: { firstStepMinutes: number; facts: Fact[] }) {
  const model = new Model(firstStepMinutes);
  for (const fact of facts) model.note(fact);
  return model.breaches;
}
