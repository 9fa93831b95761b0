import { once } from 'node:events';
import { Network, Phone, ReadySite, RING_INTERVAL_MS, SITE_KINDS, type SiteKind } from '..';
import { DAY, HOUR, MovableClock } from '../../time';
import { PlantRun } from './plant-run';

const start = new Date('2026-03-02T08:00:00Z');
let clock: MovableClock, network: Network, dispatcher: Phone, site: ReadySite | undefined;

beforeEach(() => {
  clock = new MovableClock(start);
  network = new Network(clock);
  dispatcher = new Phone(network, '+447700900001');
});
afterEach(() => {
  site?.close();
  network.close();
});

const add = (kind: SiteKind, options = {}) =>
  (site = new ReadySite(network, { kind, number: '+447700900002', dispatcher: dispatcher.number, ...options }));

function outsideFields(rows: string[], { fields }: SiteKind['screens'][number]) {
  const cells = rows.map((row) => [...row.padEnd(12)]);
  for (const { row, columns } of Object.values(fields)) cells[row - 1]!.fill('_', columns[0] - 1, columns[1]);
  return cells.map((row) => row.join(''));
}

describe.each(Object.values(SITE_KINDS))('$name', (kind) => {
  it('has a past of screens that fit its profile, with values that move', () => {
    const { history } = add(kind, { historyMs: 14 * DAY });
    expect(history.length).toBeGreaterThan(14 * 24);
    expect(history.some(({ fault }) => fault)).toBe(true);
    expect(new Set(history.map(({ rows }) => rows[1])).size).toBeGreaterThan(8);
    for (const { rows, fault } of history) {
      const screen = kind.screens[Number(fault)]!;
      expect(outsideFields(rows, screen)).toEqual(outsideFields(screen.example, screen));
      for (const { row, columns, type } of Object.values(screen.fields)) {
        expect(rows[row - 1]!.slice(columns[0] - 1, columns[1])).toMatch(
          type === 'text' ? /^ *[A-Z]+$/ : /^ *-?[\d.]+$/,
        );
      }
    }
  });

  it('is the same for the same seed', () => {
    const timing = { reportEveryMs: HOUR, failEveryMs: DAY };
    const run = (seed: string) => new PlantRun(kind, seed, timing, 0).runUntil(2 * DAY);
    expect(run('a')).toEqual(run('a'));
    expect(run('a')).not.toEqual(run('b'));
  });
});

it('reports on the clock, fails and is repaired', async () => {
  const pump = add(SITE_KINDS.pumpStation, { failEveryMs: Infinity });
  pump.start();
  await clock.advance(HOUR);
  pump.fail();
  await clock.advance(2 * HOUR);
  expect(dispatcher.inbox.map(({ text }) => text.startsWith('PUMP 1 FAULT'))).toEqual([false, true, false]);
});

it('obeys a command, and reports after its reply', async () => {
  const pump = add(SITE_KINDS.pumpStation, { password: '0042' });
  dispatcher.send(pump.number, '0042.PUMP OFF.DELAY=15');
  await once(dispatcher, 'sms');
  expect(dispatcher.inbox.map(({ text }) => text.slice(0, 12))).toEqual(['OK', 'PUMP 1   OFF']);
});

it('reports at the second ring', async () => {
  const boiler = add(SITE_KINDS.boilerHouse);
  await once(dispatcher.call(boiler.number), 'ring');
  expect(dispatcher.inbox).toEqual([]);
  await Promise.all([once(dispatcher, 'sms'), clock.advance(RING_INTERVAL_MS)]);
  expect(dispatcher.inbox[0]!.text).toMatch(/^BURNER/);
});
