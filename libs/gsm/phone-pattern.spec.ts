import fc from 'fast-check';
import { matchesPhonePattern, phonePatternProblem } from '.';

describe('phone patterns', () => {
  it.each([
    ['+4921021234567', ['+4921021234567'], ['+4921021234568', '+4921021234', '+49210212345678']],
    ['+4921021234567*', ['+49210212345678'], ['+4921021234567']],
    ['+492102123456', ['+492102123456'], ['+4921021234567']],
    ['+492102123456*', ['+4921021234567'], ['4921021234567']],
    ['+49 (2102) 12-3*', ['+4921021234567', '+4921021234568', '+49210212345678'], ['021021234567']],
    ['*', ['+4921021234567', '021021234567'], ['', null, 'Utility']],
    ['+*', ['+4921021234567'], ['021021234567', '+']],
  ])('%s', (pattern, matching, others) => {
    expect([...matching, ...others].filter((number) => matchesPhonePattern(pattern, number))).toEqual(matching);
  });

  it.each(['', '+', '()', '*49', '4**', '4+9', '49#', '1'.repeat(29)])('refuses %j', (pattern) => {
    expect(phonePatternProblem(pattern)).not.toBeNull();
    expect(matchesPhonePattern(pattern, pattern)).toBe(false);
  });

  it('has a * stand for one or more digits', () => {
    fc.assert(
      fc.property(fc.stringMatching(/^\+?\d{1,12}$/), fc.stringMatching(/^\d{0,3}$/), (prefix, rest) => {
        expect(matchesPhonePattern(`${prefix}*`, prefix + rest)).toBe(rest !== '');
      }),
    );
  });
});
