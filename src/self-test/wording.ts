import { asSentence } from '../platform/text';
import { TIME_LIMIT_MINUTES } from './next-move';
import { SELF_TEST_STAGES, type SelfTest, type SelfTestStage } from './self-test.entity';
import type { StageView } from './self-test.schema';

interface Words {
  done: string;
  waiting: string;
  stopped: string;
  /** What to check. */
  advice?: string;
}

function wordsOf({ number, recipient }: SelfTest): Record<SelfTestStage, Words> {
  return {
    'set-up': {
      done: 'There is a number to text and an address to mail.',
      waiting: 'The set-up is being checked.',
      stopped: 'The test could not start.',
    },
    sending: {
      done: `The modem sent an SMS to ${number}.`,
      waiting: `An SMS to ${number} waits to be sent.`,
      stopped: 'The modem did not send the SMS.',
      advice: 'Check that the modem works and has quota left, and that its SIM has credit and is not barred.',
    },
    receiving: {
      done: 'The SMS came back, and was stored and recognised.',
      waiting: 'The SMS has not come back yet.',
      stopped: 'The SMS was sent, but did not come back.',
      advice:
        `Check that ${number} is this SIM's number, and ask the operator whether the SIM is barred or out of ` +
        'credit. Some networks do not deliver an SMS to its own sender.',
    },
    escalation: {
      done: 'Escalation queued a mail.',
      waiting: 'Escalation has not queued the mail yet.',
      stopped: 'The SMS came back, but escalation queued no mail.',
      advice: "Look for errors in the server's log.",
    },
    mailing: {
      done: `The mail server took the mail to ${recipient}.`,
      waiting: `The mail to ${recipient} waits for the mail server.`,
      stopped: `The mail server did not take the mail to ${recipient}.`,
      advice: 'Check the address, and the mail server under Settings.',
    },
  };
}

function sentences(...parts: (string | null | undefined)[]): string {
  return parts.flatMap((part) => (part ? [asSentence(part)] : [])).join(' ');
}

/** Where it stopped, what is known of the cause, and what to check. */
export function describeMiss(test: SelfTest): string {
  const { stopped, advice } = wordsOf(test)[test.stage];
  return sentences(`Stopped at ${test.stage}`, stopped, test.note, advice);
}

export function describeStages(test: SelfTest): StageView[] {
  const words = wordsOf(test);
  const times = [test.startedAt, test.sentAt, test.receivedAt, test.escalatedAt, test.mailedAt];
  const reached = test.state === 'passed' ? SELF_TEST_STAGES.length : SELF_TEST_STAGES.indexOf(test.stage);
  return SELF_TEST_STAGES.map((stage, index): StageView => {
    const { done, waiting, stopped, advice } = words[stage];
    if (index < reached) return { stage, state: 'done', at: times[index] ?? null, text: done };
    if (index > reached) return { stage, state: 'not-reached', at: null, text: 'Not reached.' };
    if (test.state === 'running') return { stage, state: 'waiting', at: null, text: sentences(waiting, test.note) };
    const text = test.state === 'missed' ? sentences(stopped, test.note, advice) : sentences('Cancelled', test.note);
    return { stage, state: 'stopped', at: null, text };
  });
}

/** The subject must never look like an alarm's, which people filter by. */
export function mailOf({ modemName, number, state }: SelfTest): { subject: string; text: string } {
  const outcome =
    state === 'missed'
      ? `It took more than ${TIME_LIMIT_MINUTES} minutes, so alarms may be late too.`
      : 'There is nothing to do.';
  return {
    subject: `Sitewire self-test: ${modemName}`,
    text:
      `This is a test, not an alarm. ${modemName} sent an SMS to its own number, ${number}. The SMS came back, and ` +
      `this mail is the last stage.\n\n${outcome}\n`,
  };
}
