import { buildSmr, isSmrPassword, type SmrBlock, SmrError } from '../../../../libs/alpha2';
import type { CommandStep } from '../../../commands/command.entity';
import { Invalid } from '../../../platform/errors';

/** The message for these steps. Whatever the controller would misread is refused, by its step. */
export function smrTextOf(steps: CommandStep[], password: string | undefined, blocks: SmrBlock[]): string {
  const commands = steps.map(({ command, text }, index) => {
    const field = `steps.${index}`;
    if (text === undefined) throw Invalid.field(field, 'has no SMR text in the profile, so it needs a link');
    // Every viewer can read the steps. A named step is not checked, since refusing its number would reveal the password.
    if (command === undefined && (isSmrPassword(text) || (password && text.match(/\d+/g)?.includes(password)))) {
      throw Invalid.field(
        field,
        "looks like it holds the password. Leave that out: it is taken from the site's settings",
      );
    }
    return text;
  });
  try {
    return buildSmr({ password, commands, blocks });
  } catch (error) {
    if (!(error instanceof SmrError)) throw error;
    throw Invalid.field(error.index === null ? 'steps' : `steps.${error.index}`, error.message);
  }
}
