import { MINUTE, SECOND } from '../../time';
import type { Host } from '../hosts/host';
import { PtyHost } from '../hosts/pty-host';
import type { BaseModem, Fault } from '../modem/base-modem';
import * as faults from '.';
import { type OddMessage, oddPdus } from './odd-pdus';

export interface FaultTarget {
  modem: BaseModem;
  host: Host;
  /** What an odd PDU carries. */
  message: OddMessage;
}

type Start = (target: FaultTarget) => unknown;

export interface NamedFault {
  name: string;
  /** Its row in the table of faults in docs/simulator.md. */
  row?: number;
  /** @deprecated Use `row`. */
  behaviour?: number;
  summary: string;
  start: Start;
}

function plays<Options>(make: (options?: Options) => Fault, options?: Options): Start {
  return ({ modem }) => modem.play(make(options));
}

function delivers(pdus: (message: OddMessage) => string[], from?: string): Start {
  return ({ modem, message }) =>
    modem.network.inject(modem.number, ...pdus({ ...message, from: from ?? message.from }));
}

const holdsPort: Start = ({ host }) => {
  if (!(host instanceof PtyHost)) throw new Error('Only a serial port can be held. Leave out --tcp.');
  return host.hold();
};

const unplugs: Start = ({ modem, host }) =>
  modem.play({
    start() {
      const stop = new AbortController();
      const waited = (ms: number): Promise<boolean> =>
        modem.clock.sleep(ms, stop.signal).then(() => !stop.signal.aborted);
      const cycle = async (): Promise<void> => {
        while (await waited(2 * MINUTE)) {
          await host.unplug();
          modem.reboot({ silently: true });
          if (await waited(15 * SECOND)) await host.plugIn();
        }
      };
      void cycle();
      return () => stop.abort();
    },
  });

const ROWS: [row: number | undefined, name: string, summary: string, start: Start][] = [
  [1, 'interleaved', 'puts +CMTI, RING and +CDS inside other replies', plays(faults.interleaved)],
  [2, 'noise', 'emits ^RSSI, ^BOOT, Call Ready and NUL bytes', plays(faults.noise)],
  [3, 'prompt-with-line-end', 'prompts with > CR LF', plays(faults.promptWithLineEnd)],
  [3, 'no-prompt', 'waits for a message without prompting', plays(faults.noPrompt)],
  [4, 'always-echoes', 'echoes after ATE0', plays(faults.alwaysEchoes)],
  [5, 'pin-without-ok', 'gives +CPIN: READY with no OK', plays(faults.pinWithoutOk)],
  [5, 'command-not-support', 'says COMMAND NOT SUPPORT for ERROR', plays(faults.commandNotSupport)],
  [5, 'errors-as-words', 'gives errors as words', plays(faults.errorsAsWords)],
  [5, 'late-reply', 'answers the first +CSQ after 30 s', plays(faults.lateReply)],
  [6, 'sim-busy', 'says SIM busy for 5 s after the PIN', plays(faults.simBusy)],
  [7, 'last-pin-try', 'locks the SIM at the next wrong PIN (with --pin)', plays(faults.lastPinTry)],
  [8, 'picky-settings', 'rejects some +CNMI and +CPMS values', plays(faults.pickySettings)],
  [9, 'reboots', 'reboots every 2 min, into text mode with echo', plays(faults.reboots)],
  [9, 'reboots-silently', 'reboots in the same way, without printing RDY', plays(faults.reboots, { silently: true })],
  [10, 'unplugs', 'vanishes for 15 s every 2 min', unplugs],
  [10, 'hangs', 'answers nothing until AT+CFUN=1,1', plays(faults.hangs)],
  [11, 'port-held', 'is locked by another program', holdsPort],
  [12, 'off-network', 'answers, but finds no network', plays(faults.offNetwork)],
  [12, 'lte-only', 'is registered by +CEREG alone', plays(faults.lteOnly)],
  [13, 'quiet-when-full', 'stops announcing once its storage is full', plays(faults.quietWhenFull)],
  [13, 'never-announces', 'never sends +CMTI', plays(faults.neverAnnounces)],
  [14, 'stores-in-me', 'receives into ME whatever is selected', plays(faults.storesInMe)],
  [14, 'slots-from-zero', 'counts slots from 0', plays(faults.slotsFromZero)],
  [15, 'delete-fails', 'fails to delete', plays(faults.deleteFails)],
  [16, 'undecodable', 'receives a PDU that is cut off', delivers(oddPdus.undecodable)],
  [16, 'stored-outgoing', 'holds an unsent draft', plays(faults.storedOutgoing)],
  [17, 'parts-out-of-order', 'receives parts last first', delivers(oddPdus.outOfOrder)],
  [17, 'different-centres', 'receives parts through two service centres', delivers(oddPdus.differentCentres)],
  [17, 'reference-zero', 'receives parts with reference 0', delivers(oddPdus.referenceZero)],
  [17, 'one-of-one', 'receives part "1 of 1"', delivers(oddPdus.oneOfOne)],
  [17, 'missing-part', 'never receives the last part', delivers(oddPdus.missingPart)],
  [18, 'odd-headers', 'gives short headers, wrong lengths and padding', plays(faults.oddHeaders)],
  [19, 'alphanumeric-d0', 'receives from a name, type D0', delivers(oddPdus.alphanumericD0, 'Operator')],
  [19, 'alphanumeric-d1', 'receives from a name, type D1', delivers(oddPdus.alphanumericD1, 'Operator')],
  [19, 'national-sender', 'receives from a number in national form', delivers(oddPdus.nationalSender)],
  [19, 'sender-without-plus', 'receives from a number without its +', delivers(oddPdus.senderWithoutPlus)],
  [20, 'time-not-bcd', 'receives a time stamp that is not BCD', delivers(oddPdus.timeNotBcd)],
  [20, 'negative-zone', 'receives a time stamp west of Greenwich', delivers(oddPdus.negativeZone)],
  [20, 'years-off', 'receives a time stamp 12 years old', delivers(oddPdus.yearsOff)],
  [21, 'split-surrogate', 'receives a character split across parts', delivers(oddPdus.splitSurrogate)],
  [21, 'seven-septets', 'receives text whose padding reads as @', delivers(oddPdus.sevenSeptets)],
  [21, 'dcs-c8', 'receives text with coding scheme C8', delivers(oddPdus.dcsC8)],
  [21, 'dcs-f1', 'receives text with coding scheme F1', delivers(oddPdus.dcsF1)],
  [
    22,
    'refuses-number',
    'answers CMS 500 to messages for the first site',
    ({ modem, message }) => modem.play(faults.refusesNumber({ to: message.from })),
  ],
  [22, 'refuses-after-sending', 'sends, and answers CMS 500', plays(faults.refusesAfterSending)],
  [23, 'slow-send', 'takes 170 s to answer a send', plays(faults.slowSend)],
  [23, 'unanswered-send', 'sends, and never answers the send', plays(faults.unansweredSend)],
  [24, 'reports-in-store', 'keeps status reports in SR', plays(faults.reportsInStore)],
  [25, 'reference-wraps', 'starts its message references at 255', plays(faults.referenceWraps)],
  [25, 'reports-national-number', 'reports the number in national form', plays(faults.reportsNationalNumber)],
  [26, 'needs-three-stores', 'refuses +CPMS with fewer than three stores', plays(faults.storeCount)],
  [27, 'sim-without-slots', 'offers SM, which has no slots', plays(faults.storeWithoutRoom)],
  [
    27,
    'reports-without-slots',
    'announces reports in SR, which has no slots',
    plays(faults.storeWithoutRoom, { store: 'SR' }),
  ],
  [28, 'no-pdu-listing', 'refuses +CMGL in PDU mode', plays(faults.failsInPduMode)],
  [
    28,
    'no-pdu-reading',
    'refuses +CMGL and +CMGR in PDU mode',
    plays(faults.failsInPduMode, { commands: ['+CMGL', '+CMGR'] }),
  ],
  [28, 'no-pdu-sending', 'refuses +CMGS in PDU mode', plays(faults.failsInPduMode, { commands: ['+CMGS'] })],
  [28, 'empty-listing', 'lists nothing in PDU mode, with OK', plays(faults.failsInPduMode, { code: null })],
  [28, 'stays-in-text-mode', 'says OK to PDU mode, and ignores it', plays(faults.staysInTextMode)],
  [29, 'announces-early', 'announces a message a second before it can be read', plays(faults.announcesEarly)],
  [29, 'unreadable-stores', 'reads no message in any way', plays(faults.unreadableStores)],
  [29, 'loses-announced', 'announces messages in SM that are not there', plays(faults.losesAnnounced)],
  [30, '5g-only', 'is registered by +C5GREG alone', plays(faults.registeredOnlyBy)],
  [30, 'packet-only', 'is registered by +CGREG alone', plays(faults.registeredOnlyBy, { command: '+CGREG' })],
  [30, 'wants-pin2', 'gives +CPIN: SIM PIN2, and works', plays(faults.wantsSecondPin)],
  [31, 'stray-line', 'prints DST: 1 inside its replies', plays(faults.strayLine)],
  [32, 'radio-off', 'starts with +CFUN at 4', plays(faults.radioOff)],
  [32, 'deregistered', 'was left off the network with +COPS=2', plays(faults.operatorLeftOver)],
  [33, 'quectel-elsewhere', 'announces on another port, by +QURCCFG', plays(faults.quectelElsewhere)],
  [33, 'simcom-elsewhere', 'announces on another port, by +CATR', plays(faults.simcomElsewhere)],
  [33, 'huawei-elsewhere', 'announces on another port, by ^PORTSEL', plays(faults.huaweiElsewhere)],
  [34, 'siemens-stores', 'fills ME with dummies when it leaves MT', plays(faults.siemensStores)],
  [undefined, 'noisy-calls', 'gets random bytes without end in a data call', plays(faults.noisyCalls)],
  [undefined, 'chatter-in-calls', 'hears a far end say OK, RING, +CMT and NO CARRIER', plays(faults.chatterInCalls)],
  [undefined, 'misses-escape', 'stays in data mode at the first +++', plays(faults.missesEscape)],
  [undefined, 'dribbles', 'hands over one byte at a time', plays(faults.dribbles)],
  [undefined, 'voice-dial-waits', 'gives no result for a voice call while it rings', plays(faults.voiceDialWaits)],
];

/** The faults by the names that `sitewire simulate` takes. */
export const NAMED_FAULTS: NamedFault[] = ROWS.map(([row, name, summary, start]) => ({
  row,
  behaviour: row,
  name,
  summary,
  start,
}));
