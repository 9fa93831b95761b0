import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { newWorld } from '../world';
import { Player } from './player';
import { stories, type Story } from './stories';

const { PROMISE_STORIES = '6', PROMISE_RECORDS } = process.env;

/** One for each way in which release 0.1.0 broke the promise. */
const KNOWN: Record<string, Story['turns']> = {
  'a fault comes again after nobody pressed the button': [
    { do: 'fault', cause: 'Input 0' },
    { do: 'wait', minutes: 300 },
    { do: 'fault', cause: 'Input 0' },
    { do: 'wait', minutes: 300 },
  ],
  'an acknowledged fault stands for a day': [
    { do: 'fault', cause: 'High level' },
    { do: 'acknowledge', cause: 'High level' },
  ],
  'the stamps fall back by an hour': [
    { do: 'recover', cause: 'Pump fault' },
    { do: 'set-stamps', hours: -1 },
    { do: 'fault', cause: 'Pump fault' },
  ],
  'a cause chatters': [{ do: 'chatter', cause: 'Pump fault' }],
  'the clock is set back while mail fails': [
    { do: 'break', what: 'mail-refuses' },
    { do: 'fault', cause: 'Pump fault' },
    { do: 'set-clock', hours: -2 },
    { do: 'wait', minutes: 12 },
  ],
};

const known = Object.entries(KNOWN).map(([name, turns]): [string, Story] => [name, { firstStepMinutes: 0, turns }]);
const generated = fc
  .sample(stories, Number(PROMISE_STORIES))
  .map((story, index): [string, Story] => [`story ${index + 1}`, story]);

it.each([...known, ...generated])(
  'tells of every fault in time, and not too often: %s',
  async (name, story) => {
    const player = new Player(await newWorld(), story);
    await player.play();
    const { facts, model } = player;
    if (PROMISE_RECORDS) {
      mkdirSync(PROMISE_RECORDS, { recursive: true });
      writeFileSync(
        join(PROMISE_RECORDS, `${name.replaceAll(' ', '-')}.json`),
        `${JSON.stringify({ ...story, facts })}\n`,
      );
    }
    // With the story, so that a failure shows it.
    expect(model.breaches.length > 0 ? [...model.breaches, JSON.stringify(story)] : []).toEqual([]);
    if (name in KNOWN) expect(model.paid.news + model.paid.reminders).toBeGreaterThan(0);
  },
  600_000,
);
