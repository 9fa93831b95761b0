#!/usr/bin/env node
import { inspect } from 'node:util';
import { Command } from 'commander';
import { maskPasswordsOf } from '../../libs/passwords';
import { version } from '../../package.json';
import { Refusal } from '../platform/errors';
import { addDecodeCommand } from './decode.command';
import { addDeviceCommand } from './device.command';
import { addDoctorCommand } from './doctor.command';
import { addImportCommand } from './import.command';
import { addRestoreCommand } from './restore.command';
import { addSimulateCommand } from './simulate.command';

/** Errors quote arguments, and an argument may be an address with a password. */
const masked = (text: string): string => maskPasswordsOf(process.argv.slice(2), text);

const program = new Command('sitewire')
  .description("The dispatcher's server for unmanned sites. Settings come from the environment or a .env file.")
  .version(version)
  .configureOutput({ outputError: (text, write) => write(masked(text)) })
  .showHelpAfterError('(--help lists what is possible)');

// Each command loads what it needs when it runs, so that the small ones start at once.
program
  .command('serve')
  .description('run the server')
  .action(async () => {
    const { serveUntilStopped } = await import('./serving.js');
    await serveUntilStopped();
  });
program
  .command('demo')
  .description('run the server with simulated sites and a week of history, on data of its own')
  .action(async () => {
    const { runDemo } = await import('./demo-run.js');
    await runDemo();
  });
addDoctorCommand(program);
addDecodeCommand(program);
addSimulateCommand(program);
addDeviceCommand(program);
addImportCommand(program);
program
  .command('backup')
  .description('write the whole database to one file, also while the server runs')
  .argument('[path]', 'a new file, or a folder for one', '.')
  .option('--with-key', 'include the secret key: whoever has the file can then read the PINs and passwords')
  .option('--overwrite', 'replace the file if it exists')
  .action(async (path: string, options: { withKey?: boolean; overwrite?: boolean }) => {
    const { backUp } = await import('./backup.js');
    for (const line of await backUp(path, options)) console.log(line);
  });
addRestoreCommand(program);
program
  .command('reset-password')
  .description('print a one-time link at which a user sets a new password')
  .argument('<email>', "the user's address")
  .action(async (email: string) => {
    const { withServices } = await import('./serving.js');
    const { PasswordsService } = await import('../users/passwords.service.js');
    const { url } = await withServices((services) => services.get(PasswordsService).linkForAddress(email));
    console.log(url);
  });
program
  .command('openapi')
  .description("print the API's OpenAPI description")
  .action(async () => {
    const { apiDescription } = await import('../app.module.js');
    console.log(JSON.stringify(apiDescription(), null, 2));
  });

program.parseAsync().catch((error: unknown) => {
  console.error(masked(error instanceof Refusal ? error.message : inspect(error)));
  process.exit(1);
});
