import { setTimeout as pause } from 'node:timers/promises';
import { encodeDeliver } from '../../libs/gsm';
import type { SimulatedModem } from '../../libs/simulator';
import { median } from './figures';
import { phoneOfSite } from './fleet';
import { timesOf } from './stage';

/** The median time from a lone message landing in the modem to its deletion there. */
export async function pickupMs(modem: SimulatedModem, texts: string[]) {
  const delays = [];
  for (const [index, text] of texts.entries()) {
    // Uneven, so that no polling loop is met in the same phase each time.
    await pause(200 + ((index * 373) % 600));
    const events = Promise.all([timesOf(modem, 'stored', 1), timesOf(modem, 'deleted', 1)]);
    modem.network.sendText(phoneOfSite(1), modem.number, text);
    const [stored, deleted] = await events;
    delays.push(deleted[0]! - stored[0]!);
  }
  return median(delays);
}

/** Hands a backlog to the network, which refills the modem's 30 slots as they are emptied. Resolves when it is gone. */
export async function drain(modem: SimulatedModem, messages: { from: string; text: string; sentAt?: Date }[]) {
  const { network } = modem;
  const now = Date.now();
  // A second apart: Gammu's file store takes only 100 of one sender in one second.
  const pdus = messages.flatMap((message, index) =>
    encodeDeliver({ sentAt: new Date(now - (index % 60) * 1000), ...message, smsc: network.serviceCentre }),
  );
  const deleted = timesOf(modem, 'deleted', pdus.length);
  const start = performance.now();
  network.inject(modem.number, ...pdus);
  return { pdus, seconds: ((await deleted).at(-1)! - start) / 1000 };
}

/** How much of the time the line would need for these PDUs alone, at ten bits a character. */
export function shareOfWire(pdus: string[], seconds: number, baud: number) {
  return (pdus.join('').length * 10) / baud / seconds;
}
