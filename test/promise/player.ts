import { DAY, HOUR, MINUTE, SECOND } from '../../libs/time';
import { addStation, FAULT, status } from '../telemetry/station';
import { eventually, OUR_NUMBER, type World } from '../world';
import { AT_ONCE, type Fact, Model } from './model';
import { readMail, readSms } from './notices';
import type { CauseName, Story, Turn } from './stories';

const RULES = {
  'Pump fault': { name: 'Pump fault', type: 'screen', screen: 'fault', clearedBy: ['status'] },
  'High level': { name: 'High level', type: 'above', field: 'level', limit: 4.5 },
};
const TEXTS: Record<CauseName, { fault: string; recover: string }> = {
  'Pump fault': { fault: FAULT, recover: status(3) },
  'High level': { fault: status(4.9), recover: status(3) },
  // An A-98 shows that an input has fallen only when another rises.
  'Input 0': { fault: 'Well kod 03000000', recover: 'Well kod 02000000' },
};

interface Sms {
  cause: CauseName;
  kind: 'fault' | 'recover';
  stamp: Date;
  /** Counts the changes of the cause, to tell an outdated message from one about the present. */
  change: number;
}

type Untimed<Each> = Each extends unknown ? Omit<Each, 'at'> : never;

/** Plays a story against the real server, and tells the model all that a bystander could see. */
export class Player {
  readonly facts: Fact[] = [];
  readonly model: Model;
  private readonly began: Date;
  private readonly sites = new Map<CauseName, { id: number; phone: string; last?: Sms }>();
  private held: Sms[] = [];
  private onTheWay: Sms[] = [];
  private silences: { cause: CauseName; until: Date }[] = [];
  private stampHours = 0;
  private broken: (Turn & { do: 'break' })['what'] = 'nothing';
  private mailsRead = 0;
  private mailIsBehind = false;

  constructor(
    private readonly world: World,
    private readonly story: Story,
  ) {
    this.model = new Model(story.firstStepMinutes);
    this.began = world.clock.steady.now();
  }

  async play() {
    await this.setUp();
    // The last wait collects every debt that is open.
    const ending: Turn[] = [{ do: 'break', what: 'nothing' }, { do: 'release' }, { do: 'wait', minutes: 1500 }];
    for (const turn of [...this.story.turns, ...ending]) {
      await this.take(turn);
      await this.tick(3 * SECOND);
    }
  }

  private get now() {
    return this.world.clock.steady.since(this.began) / MINUTE;
  }

  private async setUp() {
    const { world } = this;
    await world.api.patch('/contacts/1', { phone: world.newNumber() });
    const steps = [{ afterMinutes: this.story.firstStepMinutes, channel: 'email', contactIds: [1] }];
    await world.api.patch('/escalation-policies/1', { steps });
    for (const [cause, rule] of Object.entries(RULES))
      this.sites.set(cause as CauseName, await addStation(world, [rule], cause));
    this.sites.set('Input 0', await world.addSite({ kind: 'a98' }));
  }

  private async take(turn: Turn) {
    const { clock } = this.world;
    switch (turn.do) {
      case 'fault':
      case 'recover':
        return this.change(turn.cause, turn.do, turn.held);
      case 'double': {
        const { last } = this.sites.get(turn.cause)!;
        return last && this.send({ ...last, stamp: this.stamp() });
      }
      case 'chatter':
        for (let count = 0; count < 24; count++) {
          await this.change(turn.cause, count % 2 ? 'fault' : 'recover');
          await this.tick(2 * MINUTE);
        }
        return;
      case 'acknowledge':
      case 'shelve':
      case 'maintain':
        return this.act(turn);
      case 'release':
        return this.release();
      case 'wait':
        return this.wait(turn.minutes);
      case 'set-stamps':
        // Nobody can tell a recovery from the truth if it is both held up and stamped after the next fault.
        await this.release();
        this.stampHours = turn.hours;
        return;
      case 'set-clock':
        await this.world.stepClock({ seconds: (turn.hours * HOUR - clock.since(clock.steady.now())) / SECOND });
        return this.note({ what: 'clock-set' });
      case 'boot':
        await this.fail('nothing');
        await this.world.stop();
        clock.step(-clock.now().getTime() + (turn.in === '1970' ? MINUTE : clock.steady.fromNow(-7 * DAY).getTime()));
        await this.world.start();
        return this.note({ what: 'clock-set' });
      case 'break':
        return this.fail(turn.what);
    }
  }

  private async change(cause: CauseName, kind: Sms['kind'], isHeld = false) {
    const site = this.sites.get(cause)!;
    const change = (site.last?.change ?? 0) + Number(site.last?.kind !== kind);
    site.last = { cause, kind, change, stamp: this.stamp() };
    this.note({ what: kind === 'fault' ? 'fault' : 'recovery', cause });
    if (isHeld) this.held.push(site.last);
    else await this.send(site.last);
  }

  private stamp() {
    return this.world.clock.steady.fromNow(this.stampHours * HOUR);
  }

  private async send(sms: Sms) {
    const { cause, kind, stamp } = sms;
    this.world.network.sendText(this.sites.get(cause)!.phone, OUR_NUMBER, TEXTS[cause][kind], { sentAt: stamp });
    if (this.broken === 'modem') return void this.onTheWay.push(sms);
    this.noteArrival(sms);
    await this.world.settle();
    this.listen();
  }

  private noteArrival({ cause, kind, change }: Sms) {
    const isOld = change !== this.sites.get(cause)!.last?.change;
    this.note(
      kind === 'fault'
        ? { what: 'fault-arrives', cause, rises: cause === 'Input 0', isOld }
        : { what: 'recovery-arrives', cause },
    );
  }

  private async release() {
    for (const sms of this.held.splice(0)) await this.send(sms);
  }

  /** What a person does in the console, if it offers that. */
  private async act(turn: Extract<Turn, { cause: CauseName }>) {
    const { api, clock } = this.world;
    const { cause } = turn;
    const siteId = this.sites.get(cause)!.id;
    const alarm = (await api.items(`/alarms?open=true&siteId=${siteId}`)).find(({ name }) => name === cause);
    if (!('minutes' in turn)) {
      if (alarm?.state !== 'unacknowledged' && alarm?.state !== 'returned') return;
      await api.post(`/alarms/${alarm.id}/acknowledge`, {});
      return this.note({ what: 'acknowledged', cause });
    }
    const until = clock.fromNow(turn.minutes * MINUTE);
    if (turn.do === 'maintain') await api.post('/maintenance-windows', { siteId, endsAt: until });
    else if (alarm && alarm.state !== 'out-of-service') await api.post(`/alarms/${alarm.id}/shelve`, { until });
    else return;
    this.silences.push({ cause, until });
    this.note({ what: 'silence-begins', cause });
  }

  private async fail(what: Player['broken']) {
    const { mailbox, port, api, clock } = this.world;
    if (this.broken === what) return;
    if (this.broken === 'modem') {
      await port.plugIn();
      await eventually(async () => {
        await clock.advance(5 * SECOND);
        expect((await api.get('/modems/1')).status.state).toBe('ready');
      });
      await this.world.settle();
      // They come in one go, so what is told between them is out of date.
      for (const sms of this.onTheWay.splice(0)) this.noteArrival(sms);
      this.listen(true);
    }
    const moods: Partial<Record<typeof what, typeof mailbox.mood>> = {
      'mail-refuses': 'refuse',
      'relay-refuses': 'deny-relay',
      'mail-hangs': 'stall',
    };
    mailbox.mood = moods[what] ?? 'accept';
    mailbox.dropStalled();
    this.mailIsBehind ||= mailbox.mood !== 'accept';
    // What is owed must have had its time on the way that still works, before that one fails too.
    if (what === 'modem' && this.mailIsBehind) await this.wait(20);
    this.broken = what;
    if (what !== 'modem') return;
    await port.unplug();
    await this.world.expectModem(1, 'down');
  }

  /** In long jumps, but minute by minute where something is owed or a silence ends. */
  private async wait(minutes: number) {
    const end = this.now + minutes;
    while (this.now < end - 0.1) {
      const watchFrom = this.model.nextDeadline - this.story.firstStepMinutes - AT_ONCE;
      const silenceEnds = this.silences.map(({ until }) => this.now - this.world.clock.since(until) / MINUTE);
      const next = Math.min(end, Math.max(this.now + 1, Math.min(watchFrom, ...silenceEnds)));
      await this.tick((next - this.now) * MINUTE);
    }
  }

  private async tick(ms: number) {
    const { world } = this;
    await world.advance({ seconds: ms / SECOND });
    const ended = this.silences.filter(({ until }) => until <= world.clock.now());
    this.silences = this.silences.filter((silence) => !ended.includes(silence));
    for (const { cause } of ended) this.note({ what: 'silence-ends', cause });
    await world.settle();
    this.listen();
    this.note({ what: 'time-passes' });
    if (this.mailIsBehind && world.mailbox.mood === 'accept') {
      this.mailIsBehind = (await world.api.get('/mails?state=queued')).items.length > 0;
      this.listen(true);
    }
  }

  private listen(delayed = false) {
    const mails = this.world.mailbox.mails.slice(this.mailsRead);
    this.mailsRead += mails.length;
    for (const heard of mails.flatMap(readMail)) this.note({ ...heard, delayed: delayed || this.mailIsBehind });
    for (const heard of this.world.takeSms().flatMap(readSms)) this.note({ ...heard, delayed });
  }

  private note(untimed: Untimed<Fact>) {
    const fact = { at: Math.round(this.now * 100) / 100, ...untimed };
    this.facts.push(fact);
    this.model.note(fact);
  }
}
