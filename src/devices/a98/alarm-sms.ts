import { Injectable } from '@nestjs/common';
import { ALL_INPUTS, parseAlarmSms } from '../../../libs/a98';
import { type Alarm } from '../../alarms/alarm.entity';
import { AlarmsService } from '../../alarms/alarms.service';
import { causeOfInput } from '../../alarms/rules/causes';
import { inputField } from '../../profiles/sections/inputs.schema';
import { LinkPlans } from '../../remote-access/links/link-plans';
import { Decoders } from '../../telemetry/decoders';
import type { Content } from '../../telemetry/observation';
import { ReadingHistory } from '../../telemetry/readings/reading-history';
import { type Reading } from '../../telemetry/readings/readings.schema';
import { smsMaskIn } from './wired/inputs';

/** What is known of the inputs that a site's SMS can show. */
interface Visibility {
  /** Parameter 0610. */
  mask?: number[];
  /** The inputs whose present state is known only from a poll, each with the time of that poll. */
  polledOnly: Map<number, Date>;
}

/**
 * An SMS shows only the inputs that are in the SMS mask (manual 2.4.1.8). So an input that the SMS does not show as on
 * is off only if it is in the mask. If the mask is not known, the SMS must not turn off what only a poll has found on.
 */
function decodeAlarmSms(text: string, { mask, polledOnly }: Visibility): Content | undefined {
  const raised = parseAlarmSms(text)?.inputs;
  if (!raised) return undefined;
  // An input from outside the mask shows that the mask has been changed since it was read.
  const maskHolds = mask !== undefined && raised.every((input) => mask.includes(input));
  const isShown = (input: number): boolean =>
    raised.includes(input) || (maskHolds ? mask.includes(input) : !polledOnly.has(input));
  return { inputs: new Map(ALL_INPUTS.filter(isShown).map((input) => [input, raised.includes(input)])) };
}

/** After an SMS that is no older than the poll, the inputs that it shows are no longer known only from the poll. */
function visibilityAfter({ mask, polledOnly }: Visibility, { inputs }: Content, at: Date): Visibility {
  return { mask, polledOnly: new Map([...polledOnly].filter(([input, since]) => !inputs?.has(input) || at < since)) };
}

@Injectable()
export class A98AlarmSms {
  constructor(
    private readonly plans: LinkPlans,
    private readonly history: ReadingHistory,
    private readonly alarms: AlarmsService,
    decoders: Decoders,
  ) {
    decoders.add<Visibility>('a98', {
      decode: (text, _profile, visibility = { polledOnly: new Map() }) => decodeAlarmSms(text, visibility),
      state: { load: (siteIds) => this.visibilityOf(siteIds), after: visibilityAfter },
    });
  }

  private async visibilityOf(siteIds: number[]): Promise<Map<number, Visibility>> {
    const plans = new Map((await this.plans.load(siteIds)).map((plan) => [plan.site.id, plan]));
    const alarms = await this.alarms.activeOf(siteIds);
    const readings = await this.history.latestKnownOf(siteIds);
    return new Map(
      siteIds.map((id) => {
        const memory = plans.get(id)?.state.memory;
        const ofSite = ({ siteId }: { siteId: number | null }): boolean => siteId === id;
        const polledOnly = polledOnlyInputs(alarms.filter(ofSite), readings.filter(ofSite));
        return [id, { mask: memory && smsMaskIn(memory), polledOnly }];
      }),
    );
  }
}

/** The inputs whose alarm a poll has raised, and the inputs without an alarm that the last poll found on. */
function polledOnlyInputs(alarms: Alarm[], readings: Reading[]): Map<number, Date> {
  const polledOnly = new Map<number, Date>();
  for (const input of ALL_INPUTS) {
    const alarm = alarms.find(({ key }) => key === causeOfInput(input));
    const reading = readings.find(({ field }) => field === inputField(input));
    // The alarm keeps the text of an SMS, also when the message itself has been deleted.
    if (alarm?.messageId === null && alarm.text === null) polledOnly.set(input, alarm.occurredAt);
    else if (!alarm && reading?.value === 'on' && reading.messageId === null) polledOnly.set(input, reading.at);
  }
  return polledOnly;
}
