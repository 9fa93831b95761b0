import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { SerialPort } from 'serialport';
import { type Host, hostOnPty, hostOnTcp, paced, type Serve } from '..';
import { linkPair } from '../../link';

const echo: Serve = (link) => link.onData((bytes) => void link.write(bytes));
const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
const open = (path: string) => SerialPort.binding.open({ path, baudRate: 115200 });

async function roundTrip(path: string) {
  const port = await open(path);
  await port.write(everyByte);
  const buffer = Buffer.alloc(256);
  for (let read = 0; read < 256;) read += (await port.read(buffer, read, 256 - read)).bytesRead;
  await port.close();
  return buffer;
}

let host: Host | undefined;
afterEach(() => host?.close());

describe('a pty host', () => {
  it('carries every byte untouched, for one driver after another and after replugging', async () => {
    host = await hostOnPty(echo);
    expect(await roundTrip(host.address)).toEqual(everyByte);
    expect(await roundTrip(host.address)).toEqual(everyByte);
    await host.unplug();
    expect(existsSync(host.address)).toBe(false);
    await host.plugIn();
    expect(await roundTrip(host.address)).toEqual(everyByte);
  });

  it('hangs up on a driver in a child process when unplugged', async () => {
    host = await hostOnPty((link) => void link.write(Buffer.from('hello')));
    const driver = spawn('cat', [host.address]);
    await once(driver.stdout, 'data');
    await Promise.all([once(driver, 'exit'), host.unplug()]);
    expect(driver.exitCode).not.toBeNull();
  });

  it('serves the next driver after one was killed', async () => {
    host = await hostOnPty(echo);
    const driver = spawn('sh', ['-c', 'exec 3<>"$0"; printf x >&3; exec cat <&3', host.address]);
    await once(driver.stdout, 'data');
    driver.kill('SIGKILL');
    await once(driver, 'exit');
    expect(await roundTrip(host.address)).toEqual(everyByte);
  });

  it('is held by another program', async () => {
    const pty = (host = await hostOnPty(echo));
    await pty.hold();
    await expect(open(pty.address)).rejects.toThrow(/lock/);
    await pty.release();
    expect(await roundTrip(pty.address)).toEqual(everyByte);
  });

  it('replaces neither a file nor a link to one', async () => {
    host = await hostOnPty(echo);
    const path = `${host.address}.txt`;
    writeFileSync(path, 'notes');
    await expect(hostOnPty(echo, { path })).rejects.toThrow('Choose another path');
    symlinkSync(path, `${path}.link`);
    await expect(hostOnPty(echo, { path: `${path}.link` })).rejects.toThrow('Choose another path');
  });
});

describe('a TCP host', () => {
  it('drops its client when unplugged, and returns on the same port', async () => {
    const tcp = (host = await hostOnTcp(echo));
    const { port } = tcp;
    for (let round = 0; round < 2; round++) {
      const client = connect(port, '127.0.0.1');
      client.write('AT');
      expect(String(await once(client, 'data'))).toBe('AT');
      await Promise.all([once(client, 'close'), tcp.unplug()]);
      await tcp.plugIn();
    }
  });
});

describe('a paced link', () => {
  it('keeps the order, and is never faster than the line', async () => {
    const [near, far] = linkPair();
    echo(paced(far, 115200));
    const start = performance.now();
    let heard = Buffer.alloc(0);
    await new Promise<void>((resolve) => {
      near.onData((bytes) => (heard = Buffer.concat([heard, bytes])).length === 256 && resolve());
      void near.write(everyByte);
    });
    expect(heard).toEqual(everyByte);
    expect(performance.now() - start).toBeGreaterThan((256 * 10) / 115.2);
  });
});
