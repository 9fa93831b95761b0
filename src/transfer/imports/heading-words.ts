import { folded } from './fields';

// Each pattern is tried on every folded word of a heading, in English, German, Polish and Russian.
const WORDS = {
  name: /name$|bezeichnung$|^nazwa$|^наименование$|^название$|^фио$|^фамилия$|^nazwisko$/,
  otherName:
    /street|^stra(ß|ss)e|^ulic|^улиц|town|city|^ort|miejscow|город|company|^firm|организац|^user|benutzer|uzytkownik|пользовател/,
  firstName: /^(vorname|imie|имя)$/,
  lastName: /^(surname|nachname|nazwisko|фамилия)$/,
  phone: /phone(?!tic)|telefon|телефон|^tel$|^тел$|rufn|festnetz|stacjonarny/,
  mobile: /mobil|^mob$|handy|^cell|komork|^kom$|мобил|^моб$|сотов|^сот$|переноснои|^gsm$|^sms$|^смс$/,
  sim: /^sim|^сим|msisdn|^m2m|modem|модем|^gsm$|datennummer|абонентск/,
  email: /mail|poczt[ay]$|^почт[аы]$/,
  /** Numbers that can look like a mobile phone's. */
  otherNumber: new RegExp(
    'fax|faks|факс|tele(x|ks)|телекс|^tty|iccid|imei|imsi|^pin|^puk|^id$|^ip$|serial|serien|seryjn|сери[ий]н|' +
      'заводск|^meter|zahler|licznik|счетчик|invent|inwent|инвентар|account|konto|^счет|customer|kunden|klient|' +
      'contract|vertrag|umow|договор|personalnummer|табельн|^nip$|^regon$|^pesel$|^инн$|^снилс$|^iban$|' +
      'payroll|^fabr|^зав$|^sn$|wodomierz|ewidenc',
  ),
  /** The number or address belongs to somebody other than the contact of the row. */
  otherPerson: new RegExp(
    'assist|asystent|помощник|se[ck]ret(ar|er)|секретар|spouse|deputy|vertret|zastep|заместител|notfallkontakt|' +
      '^kin$|^manager|supervisor|vorgesetzt|przelozon|руководител',
  ),
  /** In a list of sites, the number is not the site's own. */
  person: new RegExp(
    'caretaker|janitor|keeper|keyholder|contact|owner|operator|engineer|technician|manager|person|^duty|emergency|' +
      'kontakt|ansprech|meister|warter|hauswart|betreiber|betreuer|eigentumer|techniker|monteur|bereitschaft|' +
      'notruf|notfall|notdienst|storungsdienst|hotline|verantwort|zustandig|opiekun|dozorc|konserwator|wlasciciel|kierownik|dyzur|osob|' +
      'контакт|ответствен|дежурн|мастер|сторож|диспетчер|владел|начальник|оператор',
  ),
};

const SWITCHBOARD = new Set(
  ['Company Main Phone', 'Telefon Firma', 'Główny telefon do firmy', 'Основной телефон организации'].map(folded),
);
const OUTLOOK_PHONE = new Set(
  ['Business Phone', 'Telefon geschäftlich', 'Telefon służbowy', 'Рабочий телефон'].map(folded),
);

export type HeadingTopic = keyof typeof WORDS;

/** The topics of the words in a heading. This finds headings that are in no list, such as "Tel. (Hausmeister)". */
export function topicsOf(heading: string): Set<HeadingTopic> {
  const words = heading.split(/[^\p{L}\p{M}\p{N}]+/u).map(folded);
  const topics = (Object.keys(WORDS) as HeadingTopic[]).filter((topic) =>
    words.some((word) => WORDS[topic].test(word)),
  );
  if (SWITCHBOARD.has(folded(heading)) || /emergency contact/i.test(heading)) topics.push('otherPerson');
  return new Set(topics);
}

/** Google writes "Phone 1 - Value", after a column that says what kind of number it is. */
export function isGoogleValue(heading: string): boolean {
  return /^(phone|email)\d+value$/.test(folded(heading));
}

export function isGoogleLabel(heading: string): boolean {
  return /^(phone|email)\d+(label|type)$/.test(folded(heading));
}

export function isOutlookPhone(heading: string): boolean {
  return OUTLOOK_PHONE.has(folded(heading));
}
