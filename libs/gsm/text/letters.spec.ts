import { foldLetters, preferGsm7, replaceLetters } from '..';

describe('French and Italian letters', () => {
  it('are replaced as the controller does', () =>
    expect(replaceLetters('âêîôûëïç áíóú éèü')).toBe('aeioueic àìòù éèü'));

  it.each([
    ['ARRÊT dépôt', 'ARRET dépot'],
    ['Arre\u0302t', 'Arret'],
    ['perché piú', 'perché più'],
    ['PRIORITÀ', 'PRIORITA'],
  ])('compare equal in %s and %s', (a, b) => expect(foldLetters(a)).toBe(foldLetters(b)));

  it('keep their case, and other accents, when folded', () => expect(foldLetters('Été Öl')).toBe('Été Öl'));

  it('are replaced only when that saves UCS-2', () => {
    expect(['Arrêt', 'Arrêt Насос'].map(preferGsm7)).toEqual(['Arret', 'Arrêt Насос']);
  });
});
