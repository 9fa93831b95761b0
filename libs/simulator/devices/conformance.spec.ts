import fc from 'fast-check';
import { A98Client } from '../../a98';
import { Alpha2Client } from '../../alpha2/protocol';
import { DconBus } from '../../dcon';
import type { Client, ClientOptions } from '../../exchange';
import { type Link, linkPair, openLink } from '../../link';
import { SystemClock } from '../../time';
import { hostOnPty, hostOnTcp } from '..';
import {
  deviceFaults as faults,
  type DeviceOptions,
  SimulatedA98,
  SimulatedAlpha2,
  SimulatedDconLine,
  type SimulatedDevice,
} from '.';

/** One family, reduced to two points that read true and false, and one write. */
interface Family {
  device: SimulatedDevice;
  connect(
    link: Link,
    options?: ClientOptions,
  ): { client: Pick<Client, 'counters'>; read(point: 1 | 2): Promise<unknown>; write(): Promise<void> };
  writes(): number;
  /** The replies that come before that to the write itself. */
  repliesBeforeWrite: number;
}

const clock = new SystemClock();

const families: Record<string, (options?: DeviceOptions) => Family> = {
  α2(options) {
    const device = new SimulatedAlpha2(clock, options);
    device.set({ I1: true });
    const connect: Family['connect'] = (link, timing) => {
      const client = new Alpha2Client(link, clock, timing);
      const read = async (point: number) => (await client.read([`I${point}`]))[`I${point}`];
      return { client, read, write: () => client.write({ O1: true }) };
    };
    return { device, connect, writes: () => device.writes.length, repliesBeforeWrite: 0 };
  },
  'A-98'(options) {
    const device = new SimulatedA98(clock, options);
    const bit = (point: number) => ({ module: 3, number: `800${point}`, type: 'bit' }) as const;
    for (const point of [1, 2, 3]) device.set(bit(point), point === 1);
    const connect: Family['connect'] = (link, timing) => {
      const client = new A98Client(link, clock, timing);
      return { client, read: (point) => client.read(bit(point)), write: () => client.write(bit(3), true) };
    };
    return { device, connect, writes: () => device.writes.length, repliesBeforeWrite: 1 };
  },
  'NL-232AC'(options) {
    const device = new SimulatedDconLine(clock, options);
    const module = device.addModule(4, { checksum: true });
    module.inputs = [true, false, false];
    const connect: Family['connect'] = (link, timing) => {
      const client = new DconBus(link, clock, { ...timing, checksum: true });
      return {
        client,
        read: (point) => client.module(4).readInput(point),
        write: () => client.module(4).setOutput(1, true),
      };
    };
    return { device, connect, writes: () => module.writes.length, repliesBeforeWrite: 1 };
  },
};

describe.each(Object.entries(families))('%s', (_, create) => {
  describe('on a bad line', () => {
    function setUp(options?: DeviceOptions) {
      const [near, far] = linkPair();
      const family = create(options);
      family.device.serve(far);
      return { ...family, ...family.connect(near, { timeoutMs: 1000, baud: options?.baud }) };
    }

    beforeEach(() => jest.useFakeTimers().setTimerTickMode({ mode: 'nextAsync' }));
    afterEach(() => jest.useRealTimers());

    it.each([
      ['a wrong checksum', faults.wrongChecksum(), 'garbled'],
      ['silence', faults.silence(), 'silence'],
      ['a reply that breaks off', faults.breakOff(3), 'garbled'],
    ])('repeats a read after %s, and names it if it lasts', async (_fault, fault, reason) => {
      const { device, client, read } = setUp();
      device.addFault(fault, { times: 1 });
      expect(await read(1)).toBe(true);
      expect(client.counters.retries).toBe(1);
      device.addFault(fault);
      await expect(read(1)).rejects.toMatchObject({ reason, outcome: 'not-done' });
    });

    it('never takes a reply for a later request, however replies are delayed or lost', async () => {
      const fates = fc.array(fc.constantFrom('lost' as const, 0, 600, 1100, 1900, 2500, 6000), { maxLength: 8 });
      const property = fc.asyncProperty(
        fates,
        fc.array(fc.boolean(), { minLength: 16, maxLength: 16 }),
        async (script, turns) => {
          const { device, read } = setUp();
          script.forEach((fate, skip) =>
            device.addFault(fate === 'lost' ? faults.silence() : faults.lateReply(fate), { skip, times: 1 }),
          );
          for (const first of turns) expect([first, 'lost']).toContain(await read(first ? 1 : 2).catch(() => 'lost'));
          await clock.sleep(60_000);
          expect([await read(1), await read(2)]).toEqual([true, false]);
        },
      );
      await fc.assert(property, { numRuns: 40 });
    });

    it('sends a write once, and calls it unknown if its answer is lost', async () => {
      const { device, write, writes, repliesBeforeWrite } = setUp();
      device.addFault(faults.silence(), { skip: repliesBeforeWrite, times: 1 });
      await expect(write()).rejects.toMatchObject({ reason: 'silence', outcome: 'unknown' });
      expect(writes()).toBe(1);
    });

    it('calls a write not done if the device was already silent', async () => {
      const { device, read, write } = setUp();
      device.online = false;
      await expect(read(1)).rejects.toMatchObject({ reason: 'silence' });
      await expect(write()).rejects.toMatchObject({ outcome: 'not-done' });
    });

    it('leaves no pause between polls', async () => {
      const { device, read } = setUp({ baud: 2400 });
      const start = clock.now();
      for (let turn = 0; turn < 20; turn++) await read(1);
      // In fake time, so this counts the client's own waits and not the machine's speed.
      const use = (device.bytesOnWire * 10_000) / 2400 / clock.since(start);
      expect(use).toBeGreaterThan(0.9);
      expect(use).toBeLessThanOrEqual(1);
    });
  });

  describe.each([
    ['a pty', hostOnPty],
    ['a socket', hostOnTcp],
  ])('through %s', (_host, hostOn) => {
    it('works split at every byte amid noise, and tells a link lost in mid-frame', async () => {
      const { device, connect, writes } = create();
      const host = await hostOn(device.serve);
      const link = await openLink(host.address, { clock });
      try {
        const { client, read, write } = connect(link, { timeoutMs: 20_000 });
        device.addFault(faults.noise());
        device.addFault(faults.splitAtEveryByte());
        await write();
        expect([await read(1), await read(2), writes()]).toEqual([true, false, 1]);
        expect(client.counters).toMatchObject({ retries: 0, noiseBytes: 3 * client.counters.framesSent });

        let heard = 0;
        device.addFault(faults.breakOff(6));
        link.onData((bytes) => (heard += bytes.length) === 6 && void host.unplug());
        await expect(read(1)).rejects.toMatchObject({ reason: 'link-lost-mid-frame' });
      } finally {
        await link.close();
        await host.close();
      }
    });
  });
});
