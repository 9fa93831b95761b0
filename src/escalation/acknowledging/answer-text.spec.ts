import fc from 'fast-check';
import { codesIn, intentOf } from './answer-text';
import { ASSENT, BARE_NO, REFUSALS } from './answer-words';

const NOTICE = "Sitewire: Alarm (high) at 03:12. North well: Pump can't start\nReply 48213 to acknowledge.";
const read = (answer: string) => intentOf(answer, [NOTICE]);

it.each([
  '48213',
  ' ok 48213 ',
  'OK48213.',
  '#48213!',
  '４８２１３',
  'No problem 48213',
  'Ja, danke. 48213',
  'Przyjalem 48213',
  'Принято 48213',
  '48213 👍🏽',
  'Noted\n> Reply 48213 to acknowledge.',
  NOTICE,
  `Will do\n${NOTICE.replace(/^/gm, '> ')}`,
])('takes %j as a yes with its code', (answer) => expect([read(answer), codesIn(answer)]).toEqual(['yes', ['48213']]));

it.each([
  'Nie 48213',
  'Не могу 48213',
  '48213 geht nicht',
  "Sorry, can't 48213",
  'Sorry, can’t make it tonight 48213',
  '48213 no',
  'Nein, danke 48213',
  'ok, but I cannot come 48213',
  'nie moge',
  `No\n> ${NOTICE}`,
])('takes %j as a no', (answer) => expect(read(answer)).toBe('no'));

it.each([
  '48213?',
  'ok? 48213',
  'What is 48213',
  'Maybe later 48213',
  'no idea 48213',
  'not ok 48213',
  'ja nie 48213',
  'Sorry 48213',
  '48213 😴',
  `Who is on call tonight\n> ${NOTICE}`,
  'I am driving. Reply 48213 to acknowledge.',
])('takes %j as neither', (answer) => expect(read(answer)).toBe('unclear'));

it.each(['ok', '4821', '+4915148213'])('finds no code in %j', (answer) => expect(codesIn(answer)).toEqual([]));

it('knows each of its words, and takes no answer with an unknown word or a no for a yes', () => {
  for (const word of ASSENT) expect([word, read(`${word} 48213`)]).toEqual([word, 'yes']);
  for (const word of [...REFUSALS, ...BARE_NO]) expect([word, read(`${word} 48213`)]).toEqual([word, 'no']);
  const assent = fc.array(fc.constantFrom(...ASSENT, '48213', NOTICE), { maxLength: 4 });
  const objection = fc.oneof(fc.stringMatching(/^zz[a-z]{0,8}$/), fc.constantFrom(...REFUSALS, ...BARE_NO));
  fc.assert(
    fc.property(
      assent,
      objection,
      assent,
      (before, word, after) => read([...before, word, ...after].join(' ')) !== 'yes',
    ),
  );
});

it('gives nothing but codes for any text', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      expect(['yes', 'no', 'unclear']).toContain(read(text));
      return codesIn(`${text} 48213`).every((code) => /^\d{5}$/.test(code));
    }),
  );
});
