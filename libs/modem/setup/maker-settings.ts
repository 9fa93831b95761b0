import { commandNames } from '../at/lines';
import type { AtCommands } from '../commands';
import type { MakerSetting } from '../presets/families';
import type { Workarounds } from './workarounds';

/** Whether the user's init strings use this command. The driver does not change what they have set. */
export function isSetByUser(name: string, initStrings: string[] = []): boolean {
  return initStrings.some((text) => commandNames(text).includes(name));
}

/** Nothing if the modem does not say. */
export async function readMakerSetting(at: AtCommands, { name, key }: MakerSetting): Promise<string | undefined> {
  const reply = await at.unlessIgnored(at.channel.ask(key ? `AT${name}="${key}"` : `AT${name}?`));
  return reply?.fields(name)[key ? 1 : 0]?.toLowerCase();
}

/** Writes those settings that differ. Resolves to whether it moved the announcements on to another port. */
export async function applyMakerSettings(
  at: AtCommands,
  settings: MakerSetting[],
  workarounds: Workarounds,
): Promise<boolean> {
  let moved = false;
  for (const setting of settings) {
    const { ports, wanted } = setting;
    const present = await readMakerSetting(at, setting);
    // No command tells which port we are on, so the next one is tried when a message has come unannounced.
    if (ports && workarounds.announcements === 'change' && (present !== wanted || ports.includes(wanted))) {
      workarounds.port = ports[(ports.indexOf(present ?? workarounds.port ?? wanted) + 1) % ports.length];
      moved = true;
    }
    const value = (ports && workarounds.port) ?? wanted;
    if (present !== value) await at.unlessIgnored(at.channel.ask(commandFor(setting, value)));
  }
  return moved;
}

function commandFor({ name, key }: MakerSetting, value: string): string {
  const written = /^\d+$/.test(value) ? value : `"${value}"`;
  return key ? `AT${name}="${key}",${written}` : `AT${name}=${written}`;
}
