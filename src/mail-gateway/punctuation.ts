/** Mail programs insert typographic marks by themselves. One such mark makes an SMS UCS-2, which halves its length. */
export function plainPunctuation(text: string): string {
  return text
    .normalize()
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, '')
    .replace(/[\p{Zs}\t]/gu, ' ')
    .replace(/[‘’‚]/g, "'")
    .replace(/[“”„]/g, '"')
    .replace(/[\u2010-\u2014\u2212]/g, '-')
    .replaceAll('…', '...');
}
