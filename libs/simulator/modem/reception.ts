import { encodeStatusReport, readablePdu, type StatusReport } from '../../gsm';
import type { BaseModem } from './base-modem';
import { presentUnsolicited } from './presentation';

// The positions of +CNMI (TS 27.005 §3.4.1).
const MODE = 0;
const MESSAGES = 1;
const REPORTS = 3;

function indicate(modem: BaseModem, result: string): void {
  const mode = modem.value('+CNMI', MODE);
  // Mode 1 discards what it cannot show at once.
  if (mode === 2 || (mode === 1 && !modem.calls.online)) modem.terminal.announce(result);
}

function receiveReport(modem: BaseModem, original: string, report: StatusReport): void {
  const { reportedNumber, alwaysStoresReports } = modem.traits;
  const pdu = reportedNumber ? encodeStatusReport({ ...report, to: reportedNumber(report.to) }) : original;
  const routing = alwaysStoresReports ? 2 : modem.value('+CNMI', REPORTS);
  if (routing === 1) indicate(modem, presentUnsolicited(modem, '+CDS', pdu));
  if (routing !== 2) return;
  // The oldest makes room, so that reports never hold up messages.
  const oldest = modem.storage.messages.find(({ store }) => store === 'SR');
  if (oldest && modem.storage.isFull('SR')) modem.storage.overwrite(oldest);
  const stored = modem.storage.put('SR', pdu);
  indicate(modem, `+CDSI: "SR",${stored?.index ?? modem.traits.firstIndex}`);
}

/** False when there is no room, so that the network keeps the message. */
export function receive(modem: BaseModem, pdu: string): boolean {
  if (!modem.model.cellular) return false;
  const decoded = readablePdu(pdu);
  if (decoded?.type === 'status-report') {
    receiveReport(modem, pdu, decoded);
    return true;
  }
  const routing = modem.value('+CNMI', MESSAGES);
  if (routing === 2) {
    indicate(modem, presentUnsolicited(modem, '+CMT', pdu));
    return true;
  }
  const stored = modem.storage.put(modem.traits.receivesInto ?? modem.settings.stores[2], pdu);
  if (stored && routing > 0) indicate(modem, `+CMTI: "${stored.store}",${stored.index}`);
  return stored !== undefined;
}
