/** How much a text looks like real writing. Read in the wrong code page, it does not. */
export interface Spelling {
  /** What no language has, such as a control character, or a sign in the middle of a word. */
  faults: number;
  /** How rare its letters and signs are in the language that fits best: about the negative logarithm of a chance. */
  rarity: number;
}

/** The letters outside ASCII of each language, the most frequent first. Sitewire's own languages are expected. */
const LANGUAGES = [
  { letters: 'üäöß', penalty: 0 },
  { letters: 'łęąóżśćńź', penalty: 0 },
  { letters: 'оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё', penalty: 0 },
  { letters: 'оаниівтерсклудмпязьбгчйхцжюшєїщфґ', penalty: 3 },
  { letters: 'éàèêçôîùûâëïœ', penalty: 2 },
  { letters: 'óáíéãçñúõêâôàü', penalty: 2 },
  { letters: 'èàùòìé', penalty: 3 },
  { letters: 'äåöøæé', penalty: 3 },
  { letters: 'íáéřýčěžšůúňťďľôóä', penalty: 3 },
  { letters: 'áéóöíőüúű', penalty: 4 },
].map(({ letters, penalty }) => ({
  penalty,
  rarities: new Map(
    Array.from(letters, (letter, rank) => [letter, Math.log(letters.length) - 0.8 + (2.2 * rank) / letters.length]),
  ),
}));
const FOREIGN_LETTER = 8;
const USUAL_SIGNS = /[°§«»№–—…„“”‘’€£±×·•©®™²³µ\u00a0]/;
const USUAL_SIGN = 3.5;
const UNUSUAL_SIGN = 7;

/** Their signs would be faults in any other word. */
const UNITS = /(?<!\p{L})(?:[cdkmN]?[mм][²³]|[µμ][A-Za-z]{1,3}|[kMкМ]?Ω|º[CFС]|£)(?!\p{L})/gu;
const FAULTS = [
  /[\x80-\x9f\ufffd\u2320-\u25a0\u2800-\u2e7f¤¦¨¯¸ˆ˜ˇ˘˙˛˝]/gu,
  // A sign within a word, or a sign for figures at its edge.
  /(?<=\p{L})[^\p{L}\p{M}\p{ASCII}\u00a0\u00ad’´–—…·°](?=\p{L})/gu,
  /(?<=\p{L})[¹³¼½¾±£¥¿¡¶¬†‡‰ƒ§„‚©]|[¹²³¼½¾±£¥¶¬†‡‰ƒ™](?=\p{L})/gu,
  /[a-z](?=\p{Script=Cyrillic})|\p{Script=Cyrillic}(?=[a-z])/giu,
  // A capital after a small letter. German keeps its ß among capitals, and Russian has units such as кВт.
  /(?![a-zß]|[км][АВГП])\p{Ll}(?=\p{Lu})|[a-z](?=[^\P{Lu}A-Z])/gu,
  // Cyrillic, read as Latin: long runs of accented letters, and words that have no others.
  /[À-ÖØ-öø-ž]{4}(?<!żółć|ŻÓŁĆ|Żółć)|(?<!\p{L})[À-ÖØ-öø-ž]{2,}(?!\p{L})/gu,
  // Polish, read as Western: these letters stand where French, Spanish and Danish never have them.
  /œ(?![ui])|[aeioy]ñ(?![aeiouáéíóú])|[ij]ê|[aeioy]æ/giu,
  // One Cyrillic code page, read as another.
  /(?<!\p{L})[ъыь](?=\p{L})|[аеиоуыэюяйъь][ъыь]|[бвгджзклмнпрстфхцчшщъь]й(?!о)/giu,
  // UTF-8, read in a code page.
  /[ÂÃĂ][^\p{L}\p{ASCII}]|[РС][^\p{ASCII}А-яЁёІіЇїЄє»”…\u00a0]/gu,
];

export function judgeSpelling(text: string): Spelling {
  const words = text.replace(UNITS, ' ');
  const faults = FAULTS.reduce((sum, fault) => sum + (words.match(fault)?.length ?? 0), 0);
  const letters = words.toLowerCase().match(/[^\P{L}a-z]/gu) ?? [];
  const signs = words.match(/[^\p{L}\p{ASCII}]/gu) ?? [];
  const byLanguage = LANGUAGES.map(({ rarities, penalty }) =>
    letters.reduce((sum, letter) => sum + (rarities.get(letter) ?? FOREIGN_LETTER), penalty),
  );
  const ofSigns = signs.reduce((sum, sign) => sum + (USUAL_SIGNS.test(sign) ? USUAL_SIGN : UNUSUAL_SIGN), 0);
  return { faults, rarity: Math.min(...byLanguage) + ofSigns };
}
