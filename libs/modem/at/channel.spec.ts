import fc from 'fast-check';
import { linkPair } from '../../link';
import { MovableClock } from '../../time';
import { AtChannel } from './channel';
import { LineFramer, LONGEST_LINE } from './line-framer';
import { fieldsOf } from './lines';
import { AtTrace } from './trace';
import type { Unsolicited } from './unsolicited';

const PDU = '0004048121430000623010010000000141';

function frame(chunks: Buffer[]) {
  const lines: (string | null)[] = [];
  const framer = new LineFramer({ line: (text) => lines.push(text), overflow: () => lines.push(null) });
  for (const chunk of chunks) framer.push(chunk);
  return lines;
}

function cut(bytes: Buffer, places: number[]) {
  const ends = [...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, n) => bytes.subarray(ends[n - 1] ?? 0, end));
}

function wire(answer: (command: string) => string | Buffer[] | undefined) {
  const clock = new MovableClock(new Date(), 50);
  const [near, far] = linkPair();
  const unsolicited: Unsolicited[] = [];
  const trace = new AtTrace(clock);
  const channel = new AtChannel(near, clock, trace, (result) => unsolicited.push(result));
  const say = (text: string) => far.write(Buffer.from(text, 'latin1'));
  far.onData((bytes) => {
    const reply = answer(bytes.toString().trim());
    if (typeof reply === 'string') void say(reply);
    else for (const chunk of reply ?? []) void far.write(chunk);
  });
  return { channel, clock, unsolicited, trace, say, far };
}

describe('LineFramer', () => {
  const bytes = fc.array(fc.oneof(fc.constantFrom(0, 10, 13, 62), fc.nat(255)), { maxLength: 300 }).map(Buffer.from);

  it('gives the same lines however the bytes are cut', () => {
    fc.assert(
      fc.property(bytes, fc.array(fc.nat()), (input, places) => {
        const expected = input
          .toString('latin1')
          .split(/\r\n?|\n/)
          .slice(0, -1);
        expect(frame(cut(input, places))).toEqual(expected.map((line) => line.replaceAll('\0', '')));
      }),
    );
  });

  it('hands on the bytes after CONNECT unchanged, and returns to lines, however the bytes are cut', () => {
    fc.assert(
      fc.property(bytes, fc.array(fc.nat()), (data, places) => {
        const lines: string[] = [];
        const received: Buffer[] = [];
        const line = (text: string) => {
          lines.push(text);
          if (text === 'CONNECT') framer.divert((chunk) => received.push(chunk));
        };
        const framer = new LineFramer({ line, overflow: () => undefined });
        for (const chunk of cut(Buffer.concat([Buffer.from('\0\r\nRING\rCONNECT\r\n'), data]), places))
          framer.push(chunk);
        framer.divert();
        framer.push(Buffer.from('\nOK\r'));
        expect(Buffer.concat(received)).toEqual(data);
        expect(lines).toEqual(['', 'RING', 'CONNECT', '', 'OK']);
      }),
    );
  });

  it('gives every line at once, also after a chunk of thousands, and keeps a line of the greatest length', () => {
    const longest = 'A'.repeat(LONGEST_LINE);
    const chunks = ['x\r\n'.repeat(5000), `${longest}\r\n`, `${longest}A\r\n`].map((text) => Buffer.from(text));
    expect(frame(chunks).slice(4999)).toEqual(['x', longest, null]);
  });

  it('drops an endless line and goes on', () => {
    const flood = Array.from({ length: 5000 }, () => Buffer.alloc(LONGEST_LINE, 'A'));
    expect(frame([...flood, Buffer.from('\r\nOK\r\n')])).toEqual([null, 'OK']);
  });
});

describe('AtChannel', () => {
  it('finds a reply among unsolicited lines, wherever they fall and however the bytes are cut', async () => {
    const intruder = fc.constantFrom('RING', '+CMTI: "SM",3', `+CDS: 25\r\n${'07'.repeat(26)}`, '^RSSI:3', '+CREG: 1');
    const gaps = fc.array(fc.array(intruder, { maxLength: 2 }), { minLength: 5, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(gaps, fc.array(fc.nat()), async (between, places) => {
        const reply = ['+CMGL: 1,0,,16', PDU, '+CMGL: 2,0,,16', PDU, 'OK'];
        const text = reply.flatMap((line, n) => [...between[n]!, line]).join('\r\n');
        const { channel, unsolicited } = wire(() => cut(Buffer.from(`\r\n${text}\r\n`), places));
        expect((await channel.ask('AT+CMGL=4')).records.map(({ body }) => body)).toEqual([PDU, PDU]);
        expect(unsolicited.map(({ line, pdu }) => (pdu ? `${line}\r\n${pdu}` : line))).toEqual(between.flat());
      }),
    );
  });

  it('survives any rubbish, and settles its command when the link ends', async () => {
    const piece = fc.oneof(
      fc.string({ unit: 'binary', maxLength: 20 }),
      fc.constantFrom('\r\n', '> ', '+CMGL: 1,"REC READ"', '+CMGL: ', '+CUSD: 1,"', '+CDS: 1', 'CONNECT', PDU, 'OK'),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom('AT+CMGL=4', 'ATD1', 'AT'),
        fc.array(piece, { maxLength: 60 }),
        async (command, pieces) => {
          const { channel, far, say, trace } = wire(() => undefined);
          const outcome = channel.ask(command).then(
            ({ result }) => result,
            (error) => error.message,
          );
          await say(pieces.join(''));
          await far.close();
          expect(await outcome).toMatch(/^OK$|^CONNECT|closed by the far end/);
          expect(trace.entries().length).toBeGreaterThan(0);
        },
      ),
    );
  });

  it('keeps a bounded part of an endless reply and of its trace', async () => {
    const { channel, trace } = wire(() => `${'x\r\n'.repeat(5000)}${`+CMGL: 1\r\n${PDU}\r\n`.repeat(5000)}OK\r\n`);
    const reply = await channel.ask('AT+CMGL=4');
    expect([reply.lines.length, reply.records.length, trace.entries().length]).toEqual([64, 2000, 500]);
  });

  it('skips a late result that comes just where the next one is expected', async () => {
    const replies: Record<string, string> = { 'AT+CMEE?': 'OK\r\n+CMEE: 1\r\nOK\r\n', 'AT+CMGD=2': 'ERROR\r\n' };
    const { channel } = wire((command) => replies[command]);
    await expect(channel.ask('AT+CMGD=1', { timeoutMs: 10 })).rejects.toThrow('did not answer AT+CMGD in time');
    expect((await channel.ask('AT+CMGD=2')).result).toBe('ERROR');
  });

  it('skips an overdue reply that comes out of turn', async () => {
    const replies: Record<string, string> = {
      'AT+CMEE?': '+CMEE: 1\r\nOK\r\n',
      'AT+CMGD=2': '+CSQ: 9,99\r\nOK\r\nERROR\r\n',
    };
    const { channel } = wire((command) => replies[command]);
    await expect(channel.ask('AT+CSQ', { timeoutMs: 10 })).rejects.toThrow();
    expect((await channel.ask('AT+CMGD=2')).result).toBe('ERROR');
  });

  it('refuses a command that holds a line end', async () => {
    await expect(wire(() => 'OK\r\n').channel.ask('AT\rATD112;')).rejects.toThrow('printable');
  });
});

describe('fieldsOf', () => {
  it('keeps commas inside quotes and ranges', () => {
    expect(fieldsOf('+CNMI: (0-2),("SM","ME"),,"a,(b", 7')).toEqual(['0-2', 'SM,ME', '', 'a,(b', '7']);
  });
});
