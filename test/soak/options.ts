import { Command, InvalidArgumentError } from 'commander';

export interface Options {
  seed: string;
  rounds: number;
  sites: number;
  rate: number;
  stories: number;
  short: boolean;
}

const FULL = { rounds: 4, sites: 200, rate: 20, stories: 60 };
const SHORT = { rounds: 1, sites: 40, rate: 10, stories: 0 };

function count(text: string) {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('It must be a whole number from 1 to 9999.');
  return Number(text);
}

export function readOptions(): Options {
  const given = new Command('npm run soak --')
    .description('Runs two servers through faults, then checks their records. Exits with 1 on any breach.')
    .option('--seed <text>', 'decides the traffic and the order of the faults', '1')
    .option('--rounds <n>', `how often each fault strikes (default: ${FULL.rounds})`, count)
    .option('--sites <n>', `simulated sites (default: ${FULL.sites})`, count)
    .option('--rate <n>', `messages and commands a second (default: ${FULL.rate})`, count)
    .option(
      '--stories <n>',
      `generated stories that test the promise (default: ${FULL.stories}; none with --short)`,
      count,
    )
    .option('--short', 'one round at half the rate, and only the first alarms are followed to their second step', false)
    .parse()
    .opts<Pick<Options, 'seed' | 'short'> & Partial<Options>>();
  return { ...(given.short ? SHORT : FULL), ...given };
}
