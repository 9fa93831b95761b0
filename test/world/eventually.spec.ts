import { fits } from './eventually';

describe('fits', () => {
  const alarm = { id: 7, name: 'Pump fault', siteId: null };

  it.each([{}, { id: 7 }, { id: 7, name: /fault/ }, { siteId: null }])('accepts %p', (wanted) =>
    expect(fits(alarm, wanted)).toBe(true),
  );

  it.each([{ id: 8 }, { id: '7' }, { id: 7, name: /level/ }])('refuses another value: %p', (wanted) =>
    expect(fits(alarm, wanted)).toBe(false),
  );

  it.each([{ nmae: 'Pump fault' }, { nmae: /./ }, { nmae: null }, { siteId: /./ }])(
    'refuses a value that the item does not have: %p',
    (wanted) => expect(fits(alarm, wanted)).toBe(false),
  );

  it('throws for an undefined expectation, also when another one does not fit', () => {
    expect(() => fits(alarm, { id: undefined })).toThrow('expects "id" to be undefined');
    expect(() => fits(alarm, { id: 8, name: undefined })).toThrow('expects "name" to be undefined');
  });
});
