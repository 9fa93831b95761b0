import type { LoggerService } from '@nestjs/common';
import pino, { type DestinationStream, type Level } from 'pino';
import { maskPasswords } from '../../libs/passwords';
import { messageOf, propertyOf, SetupError } from './errors';
import type { Settings } from './settings/settings';

export { Logger } from '@nestjs/common';

const FRAMEWORK_CHATTER = new Set([
  'NestFactory',
  'InstanceLoader',
  'RoutesResolver',
  'RouterExplorer',
  'NestApplication',
]);

/** Passes the output of Nest's `Logger` to pino. Only messages and stacks are logged, never objects that might hold a secret. */
export class Log implements LoggerService {
  private readonly pino: pino.Logger;

  constructor({ logLevel, logFormat }: Settings, output: DestinationStream = process.stdout) {
    this.pino = pino(
      {
        level: logLevel,
        base: null,
        timestamp: pino.stdTimeFunctions.isoTime,
        formatters: { level: (level) => ({ level }) },
      },
      logFormat === 'json' ? output : { write: (json) => output.write(asText(json)) },
    );
  }

  debug(message: unknown, ...rest: unknown[]): void {
    this.write('debug', message, rest);
  }

  log(message: unknown, ...rest: unknown[]): void {
    if (!FRAMEWORK_CHATTER.has(String(rest.at(-1)))) this.write('info', message, rest);
  }

  warn(message: unknown, ...rest: unknown[]): void {
    this.write('warn', message, rest);
  }

  error(message: unknown, ...rest: unknown[]): void {
    // The command prints it as one plain line.
    if (!(message instanceof SetupError)) this.write('error', message, rest);
  }

  private write(level: Level, message: unknown, rest: unknown[]): void {
    const context = rest.at(-1);
    const stack = [message, ...rest].map((part) => propertyOf(part, 'stack')).find(Boolean);
    // A library's error may quote an address.
    this.pino[level](
      { context: typeof context === 'string' ? context : undefined, stack: stack && maskPasswords(stack) },
      maskPasswords(messageOf(message)),
    );
  }
}

function asText(json: string): string {
  const { time, level, context, msg, stack } = JSON.parse(json) as Partial<Record<string, string>>;
  // Text from an SMS must not move the cursor or forge a line.
  const message = msg?.replace(/\p{Cc}/gu, ' ');
  return (
    [time, level?.padEnd(5), context && `${context}:`, message, stack && `\n${stack}`].filter(Boolean).join(' ') + '\n'
  );
}
