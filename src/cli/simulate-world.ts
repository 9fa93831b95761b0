import { readFile, stat } from 'node:fs/promises';
import {
  attachLandLineAlpha2,
  type Host,
  hostOnPty,
  hostOnTcp,
  type ModelName,
  MODELS,
  NAMED_FAULTS,
  Network,
  Phone,
  ReadySite,
  Replay,
  SimulatedModem,
  SITE_KINDS,
} from '../../libs/simulator';
import { SECOND, SystemClock } from '../../libs/time';
import { LARGEST_TRANSCRIPT_BYTES, readTranscript } from '../../libs/transcript';
import { WIRED_KINDS } from './simulate-devices';
import { describeSetUp, LAND_LINE_SITE, type Print, printTraffic } from './simulate-output';

const MODEM_NUMBER = '+447700900100';
const siteNumber = (index: number): string => `+447700900${101 + index}`;

export interface SimulateOptions {
  path?: string;
  tcp?: number;
  model: string;
  device?: keyof typeof WIRED_KINDS;
  replay?: string;
  pin?: string;
  baud?: number;
  sites: number;
  reportEvery: number;
  failEvery: number;
  seed: number;
  fault?: string[];
  trace?: boolean;
}

export function listFaults(): string[] {
  return NAMED_FAULTS.map(({ row = '', name, summary }) => `${String(row).padStart(2)}  ${name.padEnd(25)}${summary}`);
}

function namedFault(wanted: string): (typeof NAMED_FAULTS)[number] {
  const fault = NAMED_FAULTS.find(({ name }) => name === wanted.trim());
  if (!fault) throw new Error(`There is no fault named "${wanted}". See --list-faults.`);
  return fault;
}

const isModel = (name: string): name is ModelName => Object.hasOwn(MODELS, name);

function addSites(network: Network, { sites, seed, reportEvery, failEvery }: SimulateOptions): ReadySite[] {
  const kinds = Object.values(SITE_KINDS);
  const rhythm = { reportEveryMs: reportEvery * SECOND, failEveryMs: failEvery * SECOND || Infinity };
  return Array.from({ length: sites }, (_, index) => {
    const kind = kinds[index % kinds.length] ?? SITE_KINDS.pumpStation;
    return new ReadySite(network, { kind, number: siteNumber(index), dispatcher: MODEM_NUMBER, seed, ...rhythm });
  });
}

function host(serve: Parameters<typeof hostOnPty>[0], { tcp, path }: SimulateOptions): Promise<Host> {
  return tcp === undefined ? hostOnPty(serve, { path }) : hostOnTcp(serve, { port: tcp });
}

async function startDevice(kind: keyof typeof WIRED_KINDS, options: SimulateOptions, print: Print): Promise<Host> {
  const wired = WIRED_KINDS[kind];
  const port = await host(wired.make(new SystemClock(), options.baud).serve, options);
  print(`A simulated ${kind} is at ${port.address}. Ctrl+C stops it. Try:`);
  print(`  sitewire device ${kind} ${port.address} ${wired.example}`);
  return port;
}

/** Returns what stops it. */
export async function startSimulation(options: SimulateOptions, print: Print): Promise<() => Promise<void>> {
  const { model, device, pin, baud } = options;
  if (device) {
    const port = await startDevice(device, options, print);
    return () => port.close();
  }
  if (!isModel(model)) throw new Error(`--model is one of ${Object.keys(MODELS).join(', ')}.`);
  if (pin !== undefined && !/^\d{4,8}$/.test(pin)) throw new Error('--pin takes 4 to 8 digits.');
  const faults = (options.fault ?? []).map(namedFault);
  const replay = options.replay === undefined ? undefined : await loadReplay(options.replay, print);

  const network = new Network(new SystemClock());
  const modem = new SimulatedModem(network, { number: MODEM_NUMBER, model, pin, baud });
  if (replay) modem.play(replay);
  const sites = model === 'land-line' ? [] : addSites(network, options);
  for (const wired of Object.values(WIRED_KINDS))
    new Phone(network, wired.number).answerDataCalls(wired.make(network.clock).serve);
  if (model === 'land-line') {
    attachLandLineAlpha2(network, LAND_LINE_SITE, {
      calls: [{ name: 'CD' }],
      onSwitch: () => print(`The CD block of ${LAND_LINE_SITE} has switched.`),
    });
  }
  const port = await host(modem.serve, options);
  const stop = async (): Promise<void> => {
    for (const part of [...sites, modem, network]) part.close();
    await port.close();
  };

  try {
    for (const [index, fault] of faults.entries()) {
      const message = {
        from: siteNumber(0),
        text: `Test: ${fault.name}`,
        sentAt: network.clock.fromNow(-index * SECOND),
      };
      await fault.start({ modem, host: port, message });
    }
  } catch (error) {
    await stop();
    throw error;
  }
  describeSetUp(modem, port.address, sites).forEach((line) => print(line));
  printTraffic(modem, print, options.trace ?? false);
  for (const site of sites) site.start();
  return stop;
}

async function loadReplay(file: string, print: Print): Promise<Replay> {
  const found = await stat(file).catch(() => undefined);
  if (!found?.isFile()) throw new Error(`There is no file ${file}.`);
  if (found.size > LARGEST_TRANSCRIPT_BYTES) throw new Error(`${file} is too large for a modem report.`);
  const replay = new Replay(readTranscript(await readFile(file)), (name) =>
    print(`The report has no answer to ${name}, so the simulator gives its own`),
  );
  print(`Replaying ${file}, which holds ${replay.commandCount} commands.`);
  return replay;
}
