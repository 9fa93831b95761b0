import type { AtCommands } from '../commands';
import type { ModemSettings } from '../options';
import type { ModemFamily } from '../presets/families';
import { MessageFormat } from '../sms/message-format';
import type { StoreSelection } from '../sms/store-selection';
import { chooseStores, type StoreChoice } from './choose-stores';
import { applyMakerSettings, isSetByUser } from './maker-settings';
import type { Workarounds } from './workarounds';

export interface SmsSetup extends StoreChoice {
  format: MessageFormat;
  /** The modem refused PDU mode, its stores or announcements. */
  usesFallback: boolean;
}

export interface KnownModem {
  family?: ModemFamily;
  stores: StoreSelection;
  workarounds: Workarounds;
}

const NO_STORES: StoreChoice = { names: [], storage: null };

/** Fails only for a modem that has neither PDU nor text mode. After any other failure it can still send. */
export async function setUpSms(at: AtCommands, settings: ModemSettings, modem: KnownModem): Promise<SmsSetup> {
  const { family, stores, workarounds } = modem;
  const format = await MessageFormat.choose(at);
  await at.unlessIgnored(chooseService(at));
  if (settings.smsc) await setServiceCentre(at, settings.smsc);
  const keepsStore = family?.keepsStore ?? false;
  const choice = (await at.unlessIgnored(chooseStores(at, { stores, workarounds, keepsStore }))) ?? NO_STORES;

  const makerSettings = (family?.settings ?? []).filter(({ name }) => !isSetByUser(name, settings.initStrings));
  const changedPort = await applyMakerSettings(at, makerSettings, workarounds);
  if (workarounds.announcements === 'change' && !changedPort) workarounds.modesGivenUp += 1;
  const announces = await at.unlessIgnored(chooseIndications(at, workarounds));
  workarounds.announcements = 'keep';
  return { ...choice, format, usesFallback: format.mode === 'text' || !choice.storage?.total || !announces };
}

export async function readServiceCentre(at: AtCommands): Promise<string | null> {
  return (await at.ask('AT+CSCA?')).fields('+CSCA')[0] || null;
}

/** Chooses service 0. Under service 1 the modem stops announcing unless each status report is acknowledged. */
async function chooseService(at: AtCommands): Promise<void> {
  if ((await at.ask('AT+CSMS?')).fields('+CSMS')[0] !== '0') await at.ask('AT+CSMS=0');
}

/** The number lives on the SIM, so it is written only when it differs. */
async function setServiceCentre(at: AtCommands, smsc: string): Promise<void> {
  // Some modems print an international number without its plus.
  if ((await readServiceCentre(at))?.replace('+', '') === smsc.replace('+', '')) return;
  const reply = await at.ask(`AT+CSCA="${smsc}",${smsc.startsWith('+') ? 145 : 129}`);
  if (!reply.ok) at.channel.trace.note('The modem refused the service centre number and keeps its own');
}

/**
 * Has the modem announce messages and delivery reports (`+CNMI`, TS 27.005 §3.4.1), and resolves to whether it took
 * that. `mt` is never 2 or 3: those route messages past the modem's storage.
 */
async function chooseIndications(at: AtCommands, workarounds: Workarounds): Promise<boolean> {
  const [modeRange, , , reportRange] = (await at.ask('AT+CNMI=?')).fields('+CNMI');
  const modes = allowed([2, 1, 3], modeRange);
  modes.push(...modes.splice(0, workarounds.modesGivenUp % modes.length));
  // Values that the modem does not list are tried too, before announcements of messages or reports are given up.
  const ways = workarounds.reportStoreWorks ? [2, 1] : [1, 2];
  const reports = [...new Set([...allowed(ways, reportRange), ...ways, 0])];
  const choicesWith = (mt: number): string[] => reports.flatMap((ds) => modes.map((mode) => `${mode},${mt},0,${ds}`));
  // Some modems write the setting to their flash, so it is not repeated without a reason.
  const present = workarounds.announcements === 'keep' ? (await at.ask('AT+CNMI?')).fields('+CNMI') : [];
  for (const choice of [...choicesWith(1), '2,1', '1,1', ...choicesWith(0), '0,0']) {
    if (choice === present.slice(0, 4).join() || (await at.ask(`AT+CNMI=${choice}`)).ok) return true;
  }
  at.channel.trace.note('The modem announces no messages, so they are found by polling');
  return false;
}

/** Those of the wanted values that a range such as `0-2,5` holds; all of them if the modem gave none. */
function allowed(wanted: number[], range: string | undefined): number[] {
  if (!range) return wanted;
  const spans = range.split(',').map((span) => span.split('-').map(Number));
  return wanted.filter((value) => spans.some(([low = NaN, high = low]) => value >= low && value <= high));
}
