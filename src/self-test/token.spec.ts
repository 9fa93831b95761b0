import { measureText } from '../../libs/gsm';
import { judgeArrival, newSelfTestToken, textOf, tokenIn } from './token';

it('fits a new token into one SMS without a digit, and finds it again', () => {
  const token = newSelfTestToken();
  expect(token).not.toBe(newSelfTestToken());
  expect(measureText(textOf(token)).parts).toBe(1);
  expect(textOf(token)).not.toMatch(/\d/);
  expect([textOf(token), `${textOf(token)}\nSent by Operator`].map(tokenIn)).toEqual([token, token]);
  expect([`Fwd: ${textOf(token)}`, `${textOf(token)}x`, ''].map(tokenIn)).toEqual([undefined, undefined, undefined]);
});

const waiting = { number: '+4915112345678', modemId: 1, open: true, state: 'running', receivedAt: null } as const;

it.each([
  ['proof', {}, {}],
  ['proof', {}, { from: '015112345678' }],
  ['proof', { state: 'missed' }, {}],
  ['no-proof', { receivedAt: new Date() }, {}],
  ['no-proof', { state: 'missed', open: false }, {}],
  ['no-proof', { state: 'cancelled' }, {}],
  ['no-proof', {}, { modemId: 2 }],
  ['other-sender', {}, { from: '+4915112345679' }],
  ['other-sender', { number: null }, {}],
] as const)('gives %s for the test %j and the arrival %j', (verdict, test, arrived) => {
  expect(judgeArrival({ ...waiting, ...test }, { from: waiting.number, modemId: 1, ...arrived }, 'DE')).toBe(verdict);
});
