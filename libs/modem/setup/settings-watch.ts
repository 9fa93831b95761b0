import { SECOND } from '../../time';
import type { AtCommands } from '../commands';

export const BASIC_QUESTIONS = ['+CMEE?'];
export const SMS_QUESTIONS = ['+CMEE?', '+CMGF?', '+CNMI?'];
export const LAND_LINE_QUESTIONS = ['S0?'];

/** Notices a silent reboot: the modem's settings no longer read as they did after initialising. */
export class SettingsWatch {
  private constructor(
    private readonly at: AtCommands,
    private readonly commands: string[],
    private readonly expected: string,
    private checkedAt: Date,
  ) {}

  static async begin(at: AtCommands, questions: string[]): Promise<SettingsWatch> {
    const chained = `AT${questions.join(';')}`;
    const reply = await at.unlessIgnored(at.ask(chained));
    const chains = reply?.ok && reply.lines.length >= questions.length;
    const single = questions.map((question) => `AT${question}`);
    const commands = chains ? [chained] : reply ? single : await answered(at, single);
    return new SettingsWatch(at, commands, await read(at, commands), at.clock.steady.now());
  }

  get fresh(): boolean {
    return this.at.clock.steady.since(this.checkedAt) < SECOND;
  }

  async holds(): Promise<boolean> {
    this.checkedAt = this.at.clock.steady.now();
    return (await read(this.at, this.commands)) === this.expected;
  }
}

/** The commands that the modem answers. If there are none, `AT` is used, so that a silent modem is noticed. */
async function answered(at: AtCommands, commands: string[]): Promise<string[]> {
  const kept: string[] = [];
  for (const command of commands) if (await at.unlessIgnored(at.channel.ask(command))) kept.push(command);
  return kept.length > 0 ? kept : ['AT'];
}

async function read(at: AtCommands, commands: string[]): Promise<string> {
  const found: string[] = [];
  for (const command of commands) {
    const reply = await at.channel.ask(command);
    // Only an S register is given as a bare number.
    const form = command.startsWith('ATS') ? /^\d{1,3}$/ : /^\+/;
    found.push(...reply.lines.filter((line) => form.test(line)), `${reply.ok}/${at.channel.echoed}`);
  }
  return found.join('\n');
}
