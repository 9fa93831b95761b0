import { encodeDeliver } from '../../libs/gsm';
import { faults } from '../../libs/simulator';
import { MINUTE } from '../../libs/time';
import { eventually, newWorld, OUR_NUMBER } from '../world';
import { addStation, expectState, MUTE, PUMP_OFF, PUMP_ON, textsSent } from './station';

it('has one command in flight, and credits no reply that may be to another', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  const neighbour = await addStation(world, { name: 'South well' });

  const first = await site.deliver(PUMP_ON);
  const second = await site.send(PUMP_OFF);
  await neighbour.sends('OK');
  expect(textsSent(world)).toEqual(['0815.PUMP ON']);
  await world.advance({ minutes: 3 });
  await expectState(world.api, first, 'unanswered');
  await world.expectAlarm({ name: 'Command unanswered' });

  await expectState(world.api, second, 'delivered');
  await site.sends('OK');
  await expectState(world.api, second, 'delivered');
  await site.sends('OK');
  for (const id of [first, second]) await expectState(world.api, id, 'confirmed');

  const third = await site.deliver(PUMP_ON);
  await world.advance({ minutes: 3 });
  const fourth = await site.deliver(PUMP_OFF);
  await site.sends('OK');
  await world.advance({ minutes: 3 });
  expect((await expectState(world.api, fourth, 'unknown')).problem).toContain(`command ${third}`);
  expect(await world.api.items('/commands?only=undecided')).toMatchObject([{ id: fourth }]);
  const decided = await world.api.post(`/commands/${fourth}/decide`, { decision: 'done', comment: 'Seen on site' });
  expect(decided).toMatchObject({ state: 'confirmed', decidedBy: expect.any(String) });
  expect((await world.api.refusal('POST', `/commands/${fourth}/decide`, { decision: 'send-again' })).status).toBe(409);

  await world.advance({ minutes: 30 });
  const fifth = await site.deliver(PUMP_ON);
  await world.advance({ minutes: 5 });
  await site.sends('Fehler');
  await expectState(world.api, fifth, 'rejected');
  expect(textsSent(world)).toHaveLength(4);
});

it('doubts a reply stamped before the command left, unless the network is known to be slow', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  const slowStamp = () => world.clock.fromNow(-2 * MINUTE);

  const doubted = await site.deliver(PUMP_ON);
  await site.sends('OK', slowStamp());
  await world.advance({ minutes: 3 });
  expect((await expectState(world.api, doubted, 'unknown')).problem).toMatch(/stamped before/);

  await world.advance({ hours: 1 });
  await site.sends('OK', slowStamp());
  await world.advance({ minutes: 1 });
  const trusted = await site.deliver(PUMP_OFF);
  await site.sends('OK', slowStamp());
  await expectState(world.api, trusted, 'confirmed');
  expect(textsSent(world)).toHaveLength(2);
});

it('waits for no reply from a site that gives none, and reports a message that never arrives', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  await site.configure({ acknowledges: false });
  await site.deliver(PUMP_ON);
  const last = await site.deliver(PUMP_OFF);
  await world.advance({ minutes: 20 });
  await expectState(world.api, last, 'delivered');
  expect(await world.api.items('/alarms')).toEqual([]);

  world.network.switchOff(site.phone);
  const lost = await site.send(PUMP_ON);
  await expectState(world.api, lost, 'sent');
  await world.advance({ minutes: 11 });
  await expectState(world.api, lost, 'failed');
  world.network.restore(site.phone);
  await world.settle();
  expect(site.controller.output('pump')).toBe(false);
  expect(textsSent(world)).toHaveLength(3);
});

it('credits a reply that overtakes the record of the send', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  const second = await world.addModem();
  await site.configure({ senders: [OUR_NUMBER] });
  world.modem.play(faults.slowSend({ ms: 20_000, times: 1 }));

  const id = await site.send(PUMP_ON);
  await world.expectSms();
  expect((await world.api.refusal('POST', `/commands/${id}/cancel`)).status).toBe(409);
  world.network.sendText(site.phone, second.modem.number, 'OK');
  await expectState(world.api, id, 'confirmed');
  await world.advance({ seconds: 20 });
  await world.expectItem('/messages?direction=out', { state: 'delivered' });
  await world.settle();
  await expectState(world.api, id, 'confirmed');
});

it('after a time-out in mid-send, repeats only what is safe to repeat, or what a person asks for', async () => {
  const world = await newWorld();
  const site = await addStation(world);
  const until = (id: number, state: string) =>
    eventually(async () => {
      await world.clock.advance(5000);
      expect((await world.api.get(`/commands/${id}`)).state).toBe(state);
    });
  await site.configure({ validityMinutes: 120 });

  world.modem.play(faults.unansweredSend({ sent: false, times: 1 }));
  await until(await site.send({ command: 'Start delay', value: 5 }), 'confirmed');
  expect(textsSent(world)).toEqual(['0815.DELAY=5']);

  await world.advance({ hours: 3 });
  world.modem.play(faults.unansweredSend({ sent: false, times: 1 }));
  const id = await site.send(PUMP_ON);
  await until(id, 'unknown');
  await world.advance({ minutes: 4 });
  await world.expectAlarm({ name: 'Command outcome unknown' });
  expect(textsSent(world)).toEqual([]);
  const again = await world.api.post(`/commands/${id}/decide`, { decision: 'send-again' });
  expect(again.repeatOf).toBe(id);
  await until(again.id, 'confirmed');
  expect(textsSent(world)).toEqual(['0815.PUMP ON']);
}, 60_000);

it('does not credit a command with what may be the reply to a plain text', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  await world.api.post('/messages', { to: site.phone, text: '0815.PUMP OFF' });
  await world.expectItem('/messages?direction=out', { state: 'delivered' });

  const id = await site.deliver(PUMP_ON);
  await site.sends('OK');
  await expectState(world.api, id, 'delivered');
  await site.sends('OK');
  await expectState(world.api, id, 'confirmed');
  expect(textsSent(world)).toHaveLength(2);
});

it('lets each plain text claim one reply, also a text of which nobody knows whether it left', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  await world.api.post('/messages', { to: site.phone, text: '0815.PUMP OFF' });
  await world.expectItem('/messages?direction=out', { state: 'delivered' });
  const mend = world.modem.play(faults.unansweredSend({ sent: false, times: 1 }));
  const cutOff = await world.api.post('/messages', { to: site.phone, text: '0815.PUMP OFF' });
  await eventually(async () => {
    await world.clock.advance(5000);
    expect((await world.api.get(`/messages/${cutOff.id}`)).state).toBe('unknown');
  });
  mend();
  await site.sends('OK');
  await world.expectItem('/messages', { meaning: 'reply' });

  const id = await site.send(PUMP_ON);
  await eventually(async () => {
    await world.clock.advance(1000);
    expect((await world.api.get(`/commands/${id}`)).state).toBe('delivered');
  });
  await site.sends('OK');
  expect((await expectState(world.api, id, 'delivered')).timeline.at(-1)?.text).toContain(`message ${cutOff.id}`);
  await site.sends('OK');
  await expectState(world.api, id, 'confirmed');
  expect(textsSent(world)).toHaveLength(2);
}, 60_000);

it('confirms commands in quick succession on a network that gives equal replies equal time stamps', async () => {
  const world = await newWorld();
  const site = await addStation(world, {}, MUTE);
  const ids = [await site.send(PUMP_ON), await site.send(PUMP_OFF), await site.send(PUMP_ON)];
  for (const id of ids) {
    await world.expectSms();
    world.network.inject(OUR_NUMBER, ...encodeDeliver({ from: site.phone, text: 'OK', sentAt: world.clock.now() }));
    await expectState(world.api, id, 'confirmed');
  }
  const [replies, sent] = [
    await world.api.items('/messages?direction=in'),
    await world.sql('SELECT sent_at FROM sent_parts ORDER BY id DESC'),
  ];
  expect(sent[0]!.sent_at.getTime() - Date.parse(replies[1].at)).toBeGreaterThanOrEqual(1000);
});
