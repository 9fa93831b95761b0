import { alternatives, LONGEST_PATTERN_LINE } from './words';

const wholeWord = (words: string): RegExp => new RegExp(`^(?:${alternatives(words)})$`, 'iu');

const SENT = wholeWord('sent  gesendet versendet  wysłan[eao] wysyłane  отправлено');
/** Only Outlook has a footer that begins with "Get". "Get my phone" is a request, and must stay. */
const GET = wholeWord('get  herunterladen beziehen  pobierz uzyskaj  получить получите скачать скачайте загрузить');
/** "Mail" is not among them, since "Sent via mail" may be an answer. */
const PRODUCT = wholeWord(`
  iphone~ ipad~ android~ ios galaxy samsung~ huawei xiaomi xperia pixel blackberry outlook~ gmail yahoo gmx proton~
  thunderbird windows yandex aol verizon app smartphone phone mobile  handy mobiltelefon telekom unterwegs
  smartfon~ telefonu aplikacj[ięa] wp onet interia  яндекс ru смартфона телефона мобильно(?:й|го) приложения`);
const FILLER = wholeWord(`
  from my for the with via using on a an device tablet mail secure email please excuse brevity typos and apple watch sony
  von meinem meiner mit der dem für aus diese nachricht wurde gerät mobilen web de
  z ze mojego mojej dla do systemu programu? urządzenia przez na poczt[ay]
  с со из моего моей для устройства почт[аы]
  [a-z] [a-z]?\\d{1,2}`);

/**
 * "Sent from my iPhone" and similar lines. Every word must be known, so "Sent from my phone, pump 2 is dry" is no footer.
 */
export function isPhoneFooter(line: string): boolean {
  if (line.length > LONGEST_PATTERN_LINE) return false;
  const words = line.replace(/https?:\/\/\S+/gi, '').match(/[\p{L}\d]+/gu) ?? [];
  const has = (kind: RegExp): boolean => words.some((word) => kind.test(word));
  return (
    ((has(SENT) && has(PRODUCT)) || (has(GET) && has(/^outlook$/i))) &&
    words.every((word) => [SENT, GET, PRODUCT, FILLER].some((kind) => kind.test(word)))
  );
}
