import { displayText } from '../../libs/alpha2';
import { Phone } from '../../libs/simulator';
import { DAY, HOUR, MINUTE, SECOND } from '../../libs/time';
import { AlarmsService } from '../alarms/alarms.service';
import { MaintenanceService } from '../alarms/suppression/maintenance.service';
import { ShelvingService } from '../alarms/suppression/shelving.service';
import type { Application } from '../application';
import type { StepRequest } from '../commands/commands.schema';
import { CommandsService } from '../commands/commands.service';
import { Database } from '../platform/database/database';
import type { Actor } from '../platform/http';
import type { Scenario } from './site-list';
import { type DemoSite, withScenario } from './fleet';
import { hasOpenFault } from './history/screens';
import { demoNumber, type DemoSimulation, DISPATCHER } from './simulation';

const ACTOR: Actor = { name: DISPATCHER, role: 'administrator' };
const FIRST_FAULT_AFTER = 8 * SECOND;
const FAULT_EVERY = 4 * MINUTE;
const FAULT_LASTS = 6 * MINUTE;
const REPORT_EVERY = 15 * SECOND;

/** What the dispatcher has just done. It goes through the services, and from there to the simulated sites. */
export function actAsDispatcher(server: Application, simulation: DemoSimulation, fleet: DemoSite[]): Promise<void> {
  const idOf = (scenario: Scenario): number => withScenario(fleet, scenario).site.id;
  const commands = server.get(CommandsService);
  const send = (scenario: Scenario, ...steps: StepRequest[]): Promise<{ id: number }> =>
    commands.request(ACTOR, { siteId: idOf(scenario), action: { steps } });
  simulation.network.switchOff(withScenario(fleet, 'silent').plant.number);

  return server.get(Database).transaction(async () => {
    for (const { id } of await server.get(AlarmsService).activeOf(idOf('shelved'))) {
      const shelving = { until: simulation.clock.fromNow(DAY), comment: 'A new electrode is on order.' };
      await server.get(ShelvingService).shelve(ACTOR, id, shelving);
    }
    const overhaul = {
      siteId: idOf('out-of-service'),
      endsAt: simulation.clock.fromNow(6 * HOUR),
      reason: 'Pump overhaul',
    };
    await server.get(MaintenanceService).plan(ACTOR, overhaul);

    await send('troublesome', { command: 'Start delay', value: 5 });
    await send('password-changed', { command: 'Pump', value: true });
    await send('silent', { command: 'Pump', value: true });
    await commands.cancel(ACTOR, (await send('silent', { command: 'Start delay', value: 10 })).id);
  });
}

/** Lets the sites run. It also makes them report and fail more often, since one report an hour gives little to watch. */
export function startSites(simulation: DemoSimulation, fleet: DemoSite[]): void {
  for (const each of fleet.filter(({ scenario }) => scenario !== 'silent')) {
    each.plant.start();
    if (hasOpenFault(each)) each.plant.fail();
    else if (each.plant.history.at(-1)?.fault) each.plant.repair();
  }
  withScenario(fleet, 'new-screen').plant.controller.show(['SCREEN RAKE', 'LOAD    87 %', 'CYCLES   342', 'BIN FULL']);
  const newcomer = displayText(['PUMP 1  STOP', 'LEVEL  1.4 m', 'FLOW   0 l/s', 'COUNT      3']);
  new Phone(simulation.network, demoNumber(200)).send(simulation.modem.number, newcomer);

  const breakDown = ({ plant }: DemoSite): void => {
    plant.fail();
    simulation.after(FAULT_LASTS, () => plant.repair());
  };
  const others = fleet.filter(({ scenario }) => scenario === undefined);
  const inTurn = (act: (site: DemoSite) => void) => (round: number) => {
    const next = others[round % others.length];
    if (next) act(next);
  };
  simulation.after(FIRST_FAULT_AFTER, () => breakDown(withScenario(fleet, 'fails-first')));
  simulation.every(FAULT_EVERY, inTurn(breakDown));
  simulation.every(
    REPORT_EVERY,
    inTurn(({ plant }) => plant.report()),
  );
}
