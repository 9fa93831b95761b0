import type { AtCommands } from '../commands';
import type { ModemSettings } from '../options';
import type { ModemFamily } from '../presets/families';
import { MessageFormat } from '../sms/message-format';
import type { StoreSelection } from '../sms/store-selection';
import { chooseStores, type StoreChoice } from './choose-stores';
import { chooseIndications } from './indications';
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
