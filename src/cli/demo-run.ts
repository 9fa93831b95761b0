import { Logger } from '@nestjs/common';
import { SystemClock } from '../../libs/time';
import { DemoSimulation } from '../demo/simulation';
import { Environment } from '../platform/settings/environment';
import { serve, untilStopSignal } from './serving';

export async function runDemo(): Promise<void> {
  const stopSignal = untilStopSignal();
  console.log('Setting up the demo…');
  const simulation = await DemoSimulation.open(Environment.load(), new SystemClock());
  // The demo's own code needs most of the server's, which is loaded while Postgres starts.
  const [server, { populate }] = await Promise.all([serve(simulation.environment), import('../demo/populate.js')]);
  process.on('unhandledRejection', (error) => new Logger('Demo').error(error));
  const { email, password } = await populate(server, simulation);

  console.log(`
The demo is ready. Its sites are simulated, and no mail or SMS leaves this machine.

  Console   ${server.url}
  E-mail    ${email}
  Password  ${password}
  Mails     ${simulation.mailPageUrl}

A pump will fail in a few seconds. Ctrl-C stops the demo; its data in ${simulation.folder} is made afresh at each start.
`);
  simulation.mails.watch(({ to, subject }) => console.log(`Mail to ${to}: ${subject}`.replace(/\p{Cc}/gu, ' ')));

  await stopSignal;
  simulation.halt();
  await server.stop();
  await simulation.close();
  process.exit(0);
}
