import fc from 'fast-check';
import { BaseLink, linkPair } from '../link';
import { SystemClock } from '../time';
import { Exchange, ExchangeError, FrameParser, type Request, type Scanner } from '.';

// A toy protocol: `<text>` is answered by `<TEXT>`, and `<ping>` is the barrier.
const scan: Scanner<string> = (bytes) => {
  if (bytes[0] !== 0x3c) return 'noise';
  const end = bytes.indexOf('>');
  if (end < 0) return 'incomplete';
  const frame = bytes.toString('latin1', 1, end);
  return frame === 'BAD' ? { corrupt: end + 1 } : { length: end + 1, frame };
};

const request = (text: string, repeatable = true): Request<string, string> => ({
  peer: 'Toy',
  what: text,
  repeatable,
  attempt: () => ({ bytes: Buffer.from(`<${text}>`), judge: (frame) => ({ value: frame }) }),
  barrier: () => ({ bytes: Buffer.from('<ping>'), judge: (frame) => (frame === 'PING' ? { value: 0 } : 'foreign') }),
});

const clock = new SystemClock();
const timing = { timeoutMs: 1000, retries: 2, baud: 9600 };

/** The peer gives the scripted answers first (null is silence), and then the right ones. */
function setUp(...script: (string | null)[]) {
  const [near, far] = linkPair();
  const heard: string[] = [];
  const say = (text: string) => far.write(Buffer.from(text));
  far.onData((bytes) => {
    heard.push(String(bytes).slice(1, -1));
    const answer = script.length > 0 ? script.shift() : String(bytes).toUpperCase();
    if (answer) void say(answer);
  });
  return { exchange: new Exchange(near, clock, scan, timing), heard, say, near, far };
}

beforeEach(() => jest.useFakeTimers().setTimerTickMode({ mode: 'nextAsync' }));
afterEach(() => jest.useRealTimers());

describe('Exchange', () => {
  it('asks one thing at a time, by priority and then in order', async () => {
    const { exchange, heard } = setUp();
    const answers = await Promise.all([
      exchange.request(request('first')),
      exchange.request(request('scan'), { priority: 'background' }),
      exchange.request(request('poll')),
      exchange.request(request('on', false)),
      exchange.request(request('off', false)),
    ]);
    expect(answers).toEqual(['FIRST', 'SCAN', 'POLL', 'ON', 'OFF']);
    expect(heard).toEqual(['first', 'on', 'off', 'poll', 'scan']);
  });

  it('hears a reply that comes before the write has returned', async () => {
    class InstantLink extends BaseLink {
      close = () => Promise.resolve();
      protected async transmit() {
        this.received(Buffer.from('<NOW>'));
      }
    }
    await expect(new Exchange(new InstantLink('instant'), clock, scan, timing).request(request('x'))).resolves.toBe(
      'NOW',
    );
  });

  it('repeats a read after silence and damage, and counts and shows it all', async () => {
    const { exchange } = setUp(null, '<PING>', '..<BAD>');
    const traffic: string[] = [];
    exchange.wire.traffic.add(({ kind, hex }) => traffic.push(`${kind} ${hex}`));
    await expect(exchange.request(request('a'))).resolves.toBe('A');
    expect(exchange.wire.counters).toMatchObject({
      framesSent: 5,
      timeouts: 2,
      retries: 2,
      corruptFrames: 1,
      noiseBytes: 2,
    });
    expect(traffic).toEqual(
      expect.arrayContaining(['sent 3C 61 3E', 'noise 2E 2E', 'corrupt 3C 42 41 44 3E', 'received 3C 41 3E']),
    );
  });

  it('repeats nothing on a dear line after too many unanswered attempts, until one is answered', async () => {
    const { near, heard } = setUp(null, null, null, null, '<PING>', '<B>', null);
    const exchange = new Exchange(near, clock, scan, { ...timing, mostUnanswered: 3 });
    const ask = (peer: string) => exchange.request({ ...request(peer.toLowerCase()), peer }).catch(() => 'lost');
    expect([await ask('A'), await ask('B'), await ask('B'), await ask('D')]).toEqual(['lost', 'lost', 'B', 'D']);
    expect(heard).toEqual(['a', 'ping', 'ping', 'b', 'ping', 'b', 'd', 'ping', 'd']);
  });

  it('never repeats a write, whose outcome is then unknown', async () => {
    const { exchange, heard } = setUp(null);
    await expect(exchange.request(request('on', false))).rejects.toMatchObject({
      message: 'Toy, on: no answer within 1000 ms',
      reason: 'silence',
      outcome: 'unknown',
    });
    expect(heard).toEqual(['on']);
  });

  it('holds back a write to a peer that is still silent, so it is certainly not done', async () => {
    const { exchange, heard } = setUp(null, null, null, null);
    await expect(exchange.request(request('a'), { retries: 0 })).rejects.toMatchObject({ outcome: 'not-done' });
    await expect(exchange.request(request('on', false))).rejects.toMatchObject({
      reason: 'silence',
      outcome: 'not-done',
    });
    expect(heard).not.toContain('on');
  });

  it("does not take a late reply for the next request's, and keeps writes in order meanwhile", async () => {
    const { exchange, heard } = setUp(null, '<A><PING>');
    const first = exchange.request(request('a'), { retries: 0 }).catch(() => 'lost');
    const rest = ['on', 'off'].map((text) => exchange.request(request(text, false)));
    expect(await Promise.all([first, ...rest])).toEqual(['lost', 'ON', 'OFF']);
    expect(heard).toEqual(['a', 'ping', 'on', 'off']);
    expect(exchange.wire.counters.strayFrames).toBe(1);
  });

  it('waits for a slow reply that has begun in time, but not for endless noise', async () => {
    const { exchange, say } = setUp(null, null);
    [...'<SLOW>'].forEach((character, at) => clock.after(800 + 250 * at, () => void say(character)));
    await expect(exchange.request(request('slow', false))).resolves.toBe('SLOW');

    const noise = setInterval(() => void say('.'), 100);
    await expect(exchange.request(request('x', false))).rejects.toMatchObject({ reason: 'silence' });
    clearInterval(noise);
  });

  it.each([
    ['<O', 'link-lost-mid-frame'],
    [null, 'link-lost'],
  ])('tells a link that is lost after %j from silence', async (answer, reason) => {
    const { exchange, far } = setUp(answer);
    clock.after(100, () => void far.close());
    const errors = await Promise.all(
      ['on', 'off'].map((text) => exchange.request(request(text, false)).catch((error) => error)),
    );
    expect(errors[0]).toBeInstanceOf(ExchangeError);
    expect(errors).toMatchObject([
      { reason, outcome: 'unknown' },
      { reason, outcome: 'not-done' },
    ]);
  });

  it('gives up a broadcast that the link does not take, and goes on', async () => {
    class StuckLink extends BaseLink {
      close = () => Promise.resolve();
      protected transmit = () => new Promise<void>(() => undefined);
    }
    const exchange = new Exchange(new StuckLink('stuck'), clock, scan, timing);
    const sent = [exchange.broadcast(Buffer.from('a')), exchange.request(request('on', false))];
    expect(await Promise.all(sent.map((one) => one.catch((error) => error.message)))).toEqual([
      'stuck took no bytes within 1000 ms',
      'Toy, on: no answer within 1000 ms',
    ]);
  });

  it('withdraws a waiting request, and fails the rest when closed', async () => {
    const { exchange, heard } = setUp(null);
    const stop = new AbortController();
    const sent = exchange.request(request('a', false)).catch((error) => error);
    const waiting = exchange.request(request('b', false), { signal: stop.signal });
    stop.abort();
    await expect(waiting).rejects.toMatchObject({ reason: 'cancelled', outcome: 'not-done' });
    await clock.sleep(10);
    exchange.wire.close();
    expect(await sent).toMatchObject({ reason: 'cancelled', outcome: 'unknown' });
    expect(heard).toEqual(['a']);
  });

  it('drops half a frame that came unasked, so that it cannot swallow the next reply', async () => {
    const { exchange, say } = setUp();
    await say('<HAL');
    await clock.sleep(1000);
    await expect(exchange.request(request('on', false))).resolves.toBe('ON');
  });
});

describe('FrameParser', () => {
  it('accounts for every byte once, however the stream is cut', () => {
    fc.assert(
      fc.property(fc.array(fc.string({ unit: fc.constantFrom('<', '>', 'a', 'BAD') })), (chunks) => {
        const parser = new FrameParser(scan);
        const pieces = [...chunks.flatMap((chunk) => parser.push(Buffer.from(chunk))), ...parser.flush()];
        expect(pieces.map(({ bytes }) => String(bytes)).join('')).toBe(chunks.join(''));
      }),
    );
  });
});
