import type { Command } from 'commander';
import { describeFinding } from './doctor-finding';
import type { TrialRequest } from './doctor-trial';

export function addDoctorCommand(program: Command): void {
  program
    .command('doctor')
    .description('check the modem, SIM, network, database and mail, and say how to fix what fails')
    .argument('[device]', 'a device path or tcp://host:port (default: SITEWIRE_MODEM and the modems in the console)')
    .option('--report <file>', 'set the modem up as the server does, and write the dialogue, masked, to this file')
    .option('--round-trip <number>', "send one SMS to this number, the SIM's own, and wait for it to come back")
    .action(async (device: string | undefined, options: TrialRequest) => {
      const { examineInstallation } = await import('./doctor.js');
      for await (const finding of examineInstallation(device, options)) {
        console.log(describeFinding(finding));
        if (finding.verdict === 'failed') process.exitCode = 1;
      }
    });
}
