const LONGEST_INIT_STRING = 64;
const PAUSE_MS = 200;

/** A command line, or a `~` pause. */
export type InitStage = { command: string } | { pauseMs: number };

const QUOTED = /("[^"]*")/;
const DIALS_OR_ANSWERS = /(?<![&\\%*#$])[DAO]/i;
const EXTENDED = /[+^#$*][A-Z][^;&]*/gi;

/** Why an init string cannot be used; nothing if it can. */
export function initStringProblem(text: string): string | undefined {
  if (text.length > LONGEST_INIT_STRING) return `An init string has at most ${LONGEST_INIT_STRING} characters`;
  const foreign = /[^ -~]/u.exec(text)?.[0];
  if (foreign) return `An init string holds printable ASCII only, and ${JSON.stringify(foreign)} is not`;
  if (!/^[~ ]*(AT|$)/i.test(text)) return 'An init string starts with AT';
  const commands = splitStages(text).flatMap((stage) => ('command' in stage ? withoutQuoted(stage.command) : []));
  if (commands.some((command) => /\+(CPIN|CLCK|CPWD)=/i.test(command))) {
    return 'An init string must not hold a PIN, as a wrong one would be repeated until the SIM locks: use the PIN setting';
  }
  if (commands.some((command) => /\+(CMGD|CMGS|CMSS)/i.test(command))) {
    return 'An init string must not delete or send messages';
  }
  if (commands.some((command) => /\+CNMI=\d?,[23]/i.test(command))) {
    return 'An init string must not route messages past the modem’s storage';
  }
  if (commands.some((command) => DIALS_OR_ANSWERS.test(command.slice(2).replace(EXTENDED, '')))) {
    return 'An init string must not dial or answer';
  }
  return undefined;
}

/** Splits before each further `AT` and at each `~`. */
export function splitStages(text: string): InitStage[] {
  const pieces = text.match(/~|(?:"[^"]*"|[^~])+/g) ?? [];
  return pieces.flatMap((piece): InitStage[] => {
    if (piece === '~') return [{ pauseMs: PAUSE_MS }];
    // An AT inside a name, as in +CGATT, or inside quotes starts nothing.
    const lines = piece.match(/(?:AT)?(?:"[^"]*"|[+^#$][A-Z]+|(?!AT).)*/gi) ?? [];
    return lines
      .map((line) => line.replace(/^[; ]+|[; ]+$/g, ''))
      .filter((line) => line !== '')
      .map((line) => ({ command: /^AT/i.test(line) ? line : `AT${line}` }));
  });
}

/**
 * The stages that are safe to send to our modem. Published init strings are meant for a site's modem. On ours, `S0=2`
 * would answer any caller, `Q1` and `V0` would hide the results, `+IPR` and `+ICF` would change the line settings under
 * us, and `&W` would wear the flash.
 */
export function safeStages(text: string): InitStage[] {
  return splitStages(text).flatMap((stage): InitStage[] => {
    if (!('command' in stage)) return [stage];
    const body = stage.command
      .slice(2)
      .split(QUOTED)
      .map(makeSafe)
      .join('')
      .replace(/^[; ]+|[; ]+$/g, '');
    return body === '' ? [] : [{ command: `AT${body}` }];
  });
}

function makeSafe(part: string): string {
  if (part.startsWith('"')) return part;
  // Blanks mean nothing outside quotes (V.250 §5.2.1).
  return part.replaceAll(' ', '').replace(/[+^#$][A-Z]+(=[\d,]*)?;?|[&\\%]?[A-Z]\d*(=\d+)?/gi, (command) => {
    if (/^(\+IPR=|\+ICF=|&W)/i.test(command)) return '';
    if (/^S0+=/i.test(command)) return 'S0=0';
    if (/^Q/i.test(command)) return 'Q0';
    return /^V/i.test(command) ? 'V1' : command;
  });
}

function withoutQuoted(command: string): string {
  return command.replace(/"[^"]*"| /g, '');
}
