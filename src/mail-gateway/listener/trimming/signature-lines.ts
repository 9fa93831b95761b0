import { alternatives, anyWord, isRuler, LONGEST_PATTERN_LINE } from './words';

/** What a line of a signature can be. A `message` tells somebody something, and is never dropped. */
export type LineKind =
  'filler' | 'name' | 'role' | 'perhaps-role' | 'contact' | 'address' | 'legal' | 'phrase' | 'message' | 'unknown';

const THANKS = `
  (?:many_)?thanks(?:_a_lot|_in_advance)? thank_you(?:_very_much|_in_advance)? thx
  (?:vielen_|besten_|herzlichen_)?danke?(?:_im_voraus|_schön)?
  (?:z_góry_)?dzięk(?:uję|ujemy|i) (?:заранее_|большое_)?(?:спасибо|благодарю)`;
const GREETINGS = `
  (?:with_)?(?:(?:best|kind|kindest|warm|warmest)_)?regards (?:with_)?best_wishes all_the_best best cheers br rgds
  have_a_(?:nice|good|great)_(?:day|weekend)
  (?:yours_)?(?:sincerely|faithfully|truly|respectfully)(?:_yours)?
  (?:mit_)?(?:(?:freundlich|best|herzlich|viel|lieb|schön|kollegial)e[mnr]?_)?gr(?:ü|ue|u)(?:ß|ss)(?:en?)?(?:_aus_~)?
  m\\.?f\\.?g vg lg hochachtungsvoll glück_?auf (?:ein(?:en)?_)?schöne[ns]_(?:tag|abend|wochenende)
  (?:serdecznie_)?pozdrawiamy?(?:_serdecznie)? (?:serdeczne_)?pozdrowienia pozdr miłego_dnia
  z_(?:poważaniem|pozdrowieniami|wyrazami_szacunku) łączę_(?:wyrazy_szacunku|pozdrowienia)
  [сc]_(?:ув(?:ажением)?|наилучшими_пожеланиями|благодарностью) всего_(?:доброго|хорошего|наилучшего) хорошего_дня`;
const FORMULA = `(?:${alternatives(GREETINGS)}|${alternatives(THANKS)})`;
/** Also two in a row, as in "Thanks and regards" or "Pozdrawiam / Best regards". */
const CLOSING = new RegExp(`^${FORMULA}(?:[,.!]? ?(?:and|und|i|и|[&/|])? ?${FORMULA}){0,2}(?:[,.! ]+(.*))?$`, 'iu');
/** Short formulas, with which the names of devices and places can also begin. */
const SHORT_FORM = /^(vg|lg|br|best(?! [rw]))(?!\p{L})/iu;
const ONLY_THANKS = new RegExp(`^(?:${alternatives(THANKS)})`, 'iu');

const POSTSCRIPT = /^(P\.? ?(P\.? ?)?S|N\.?B|З\.? ?Ы|П\.? ?С|Nachtrag|Update|UPD)(?![\p{L}\d])/iu;
const TROUBLE = anyWord(`
  alarms? alerts? fail(?:ed|ure|ing|s)? faults? faulty errors? critical warning urgent leak~ flood~ burst broken offline
  down fire smoke overflow~ tripped stopped ok
  ~alarm ~störung(?:en)? gestört ~ausfall ausgefallen ~fehler defekt ~bruch leck überflutet überlauf hochwasser feuer dringend sofort achtung warnung
  awari[aię] usterka błąd wyciek pożar zalan~ pilne brak uwaga
  авари[яию] отказ ошибка утечка пожар прорыв порыв тревога срочно внимание неисправ~ затоп~`);
/** Words that a sentence has, and a name or a job title has not. */
const SENTENCE = anyWord(`
  is are was has not no(?!\\.) please call now also still again open closed high low empty full dry
  ist sind hat nicht kein~ bitte auch noch wieder liegt steht läuft offen leer voll trocken ~anrufen
  jest są nie proszę też zadzwoń  не нет прошу тоже позвони~
  bring done coming leaving on_(?:site|my_way)  erledigt unterwegs kommen? fahren? verstanden
  jadę jedziemy jedź weź gotowe zrobione  еду едем выехал~ принят[оа]? готово сделано ~[ая](?:ем|ю|йте)`);
const PLANT = anyWord(`
  pumps? valve tank level boiler well station  ~pumpen? brunnen kessel ventil pegel druck ~behälter
  pomp[ay] zawór poziom kocioł ciśnienie studnia  насосы? задвижка уровень кот[её]л давление скважина`);

const COMPANY = anyWord(
  `ltd limited inc llc corp  gmbh mbh ag kg aör  sp\\._z_o\\._?o s\\.a spółka  ооо [оз]?ао пао [мг]уп ип`,
);
const ROLE = anyWord(`
  duty shift company utilities services? team department dept engineer~ manager director head officer
  supervisor superintendent controller operator operations dispatch~ technician administrator support maintenance control_room monitoring
  ~werke ~verband ~betrieb ~leitstelle ~warte ~leiter(?:in)? ~leitung ~abteilung ~meister(?:in)?
  ~technik(?:er)? ~ingenieur(?:in)? ~dienst ~versorgung ~bearbeiter(?:in)? bereitschaft gemeinde ~amt
  zakład~ przedsiębiorstwo wodociąg~ [mz]?p?(?:wik|ec) dział~ wydział~ kierowni~ dyrektor
  dyspozytor~ specjalist~ inżynier mistrz prezes inspektor pogotowie
  главный дежурный смены водоканал~ теплосет~ начальник~ директор~ инженер~ диспетчер~ мастер специалист менеджер
  руководитель заместитель энергетик отдел~ служб[аы]`);
const CONTACT_LABEL = anyWord(`
  [tmfepw] tel telephone phone mobile? mob cell fax office direct e mail email web website internet ext or
  telefon telefax fon handy durchwahl zentrale ~hotline ~nummer  kom komórka faks wew  тел телефон моб сот раб факс доб вн
  эл почта сайт`);
const EMAIL_OR_LINK = /[\w.+-]{1,64}@[\w.-]+|(?:https?:\/\/|www\.|mailto:|tel:)[^\s>\]]+/gi;
const PHONE = /(?<![\d.:])(?!\d\d?\.\d\d?\.\d{2,4}(?!\d)|\d{4}-\d\d-\d\d)\+?\d(?:[ ()/.-]{0,3}\d){5,}/g;
const EXTENSION = /(?:ext|доб|вн|wew)\.? ?\d{1,5}/gi;
const POSTCODE = /(?<!\d)(\d{5,6}|\d\d-\d{3}),? (г\. ?)?\p{Lu}|\b[A-Z]{1,2}\d[A-Z\d]? \d[A-Z]{2}\b|\b[A-Z]{2} \d{5}\b/u;
const STREET = anyWord(`
  street st road rd lane avenue ave drive way  ~stra(?:ß|ss)e ~str ~weg ~platz ~allee ~gasse ~ring ~damm postfach
  ul al pl os  ул пр пер проспект улица шоссе`);
/** Unlike "Lane" or "Döring", these are hardly ever a person's name. */
const SURELY_STREET = anyWord('street road avenue ~stra(?:ß|ss)e ulica улица проспект');
/** Standard legal phrases, which are small print even though they are sentences. */
const SET_PHRASE = anyWord(`
  registered_(?:in_(?:england|scotland|ireland)|office) consider_the_environment follow_us_on privacy_(?:notice|policy)
  (?:hinweise|informationen)_zum_datenschutz datenschutzhinweise folgen_sie_uns_auf denken_sie_an_die_umwelt
  pomyśl_o_środowisku klauzula_informacyjna подумайте_об_окружающей_среде`);
const REGISTER = anyWord(`
  registered_(?:in|number|no) company_(?:number|no|registration) vat
  sitz ~gericht hr[ab] handelsregister geschäftsführ~ vorstand aufsichtsrat~ ~vorsitzende[rn]? ust steuer-?(?:nr|nummer) iban
  nip krs regon bdo kapitał~ sąd_rejonowy  инн кпп огрн`);
const ABOUT_THE_MAIL = anyWord(`
  e-?mails? messages? communication recipients? addressees? sender attachments?
  mail nachricht adressat~ empfänger~ absender~ informationen
  wiadomoś~ adresat~ nadawc~ odbiorc~ korespondencj~ danych  сообщени~ письм~ адресат~ получател~ отправител~`);
const ABOUT_ITSELF = anyWord(`
  this these hereby diese[rs]? niniejsz~ t[aąe] tej  это(?:м|го)? данно(?:е|м|го) настоящ(?:ее|ем|его)`);
const CONFIDENTIAL = anyWord('confidential~ privileged vertraulich~ poufn~ конфиденциальн~');
const SMALL_PRINT = anyWord(`
  intended prohibited disclos~ in_error by_mistake notify virus~ printing
  irrtümlich richtige gestattet unbefugte~ weitergabe vernichten ~drucken
  omyłk~ pomyłk~ zabronion~ przeznaczon~ osobowych wydruk~  по_ошибке ошибочно запрещен~ предназначен~ уведомит~ удалит~`);

const TITLE = /^(?:(?:i\. ?[AV]|ppa|dr|prof|dipl|-?ing|\(FH\)|mgr|inż|mr|mrs|ms)\.? ?|(?:Ihre?|Your|Ваша?) |- ?)+/iu;
const AFTER_NAME = /(?:,? (?:Ph\.?D|[BMC]\.? ?(?:Eng|Sc))\.?| \(\p{Ll}+\/\p{Ll}+\)| [:;]-?\)){1,3}$/u;
const NAME_PART =
  /^(?:\p{Lu}{3,}|\p{Lu}[\p{Ll}']+(?:-?\p{Lu}\p{Ll}+)?|(?:\p{Lu}\.){1,2}(?:\p{Lu}\p{Ll}+)?|von|van|der|de|zu)$/u;

interface Closing {
  isThanks: boolean;
  isShort: boolean;
  isSigned: boolean;
}

/** A line with only a closing formula, perhaps with a name: "Kind regards", "Pozdrawiam, Jan". */
export function readClosing(line: string): Closing | undefined {
  const match = line.length > LONGEST_PATTERN_LINE ? null : CLOSING.exec(bare(line));
  if (!match) return undefined;
  const signer = match[1] ?? '';
  if (signer !== '' && !['name', 'role'].includes(kindOf(signer))) return undefined;
  // "LG CHILLER" and "BR PLC" are devices.
  if (/^\p{Lu}{3}/u.test(signer) && !/\p{Ll}/u.test(line)) return undefined;
  return { isThanks: ONLY_THANKS.test(bare(line)), isShort: SHORT_FORM.test(bare(line)), isSigned: signer !== '' };
}

export function kindOf(written: string): LineKind {
  if (written === '' || isRuler(written)) return 'filler';
  if (written.length > LONGEST_PATTERN_LINE) return 'message';
  const line = bare(written);
  if (line === '' || /^(\[(cid:|image:)[^\]]*\]|im auftrag)$/i.test(line)) return 'filler';
  if (POSTSCRIPT.test(line) || TROUBLE.test(line)) return 'message';
  if (SET_PHRASE.test(line)) return 'legal';
  if (SENTENCE.test(line)) return 'message';
  // "Vorstand informieren" is a request, and not an entry in a company register.
  if (REGISTER.test(line)) return /[\d:]/.test(line) || line.split(' ').every(fitsRole) ? 'legal' : 'perhaps-role';
  if (PLANT.test(line) && !COMPANY.test(line) && !POSTCODE.test(line)) return 'message';
  const kind = kindOfFields(line.split(/ [|·•/] (?!\d)/));
  if (!['unknown', 'phrase', 'perhaps-role'].includes(kind)) return kind;
  // "Hans Müller (Leitstelle), Tel. 0171 …"
  const ofPieces = kindOfFields(line.split(/, | \(|\)$| - /).filter(Boolean));
  return ['name', 'role', 'contact'].includes(ofPieces) ? ofPieces : kind;
}

export function hasPostcode(line: string): boolean {
  return POSTCODE.test(line);
}

/** A number or a link with no "Tel." or the like. */
export function isUnlabelled(line: string): boolean {
  return !/\p{L}|@/u.test(line.replace(/https?:\/\/\S+/gi, ''));
}

/** "Well 1: 3.2 m" or "exit 2", with which no signature begins. */
export function isReading(line: string): boolean {
  return line.length <= LONGEST_PATTERN_LINE && /[:=] *-?\d|^\p{Ll}.* \d/u.test(line) && line.search(PHONE) < 0;
}

export function isPostscript(line: string): boolean {
  return POSTSCRIPT.test(line.trimStart());
}

/** Whether it reports a fault, which is kept even below `-- `. "Alarm centre: 0800 …" in a signature does not. */
export function tellsOfTrouble(line: string): boolean {
  return TROUBLE.test(line) && line.search(PHONE) < 0;
}

export function mayBeginSmallPrint(line: string): boolean {
  return !isPostscript(line) && [ABOUT_THE_MAIL, CONFIDENTIAL, SMALL_PRINT].some((words) => words.test(line));
}

/** Sentences on confidentiality and the like. Only a `certain` one is dropped where no signature has begun. */
export function readSmallPrint(sentences: string): 'certain' | 'likely' | undefined {
  const [confidential, smallPrint] = [CONFIDENTIAL.test(sentences), SMALL_PRINT.test(sentences)];
  if (!ABOUT_THE_MAIL.test(sentences) || !(confidential || smallPrint)) return undefined;
  if (TROUBLE.test(sentences.replace(/in error|errors|sofort|срочно|внимание|uwaga/gi, ''))) return undefined;
  return confidential && smallPrint && ABOUT_ITSELF.test(sentences) ? 'certain' : 'likely';
}

/** Without the asterisks that stand for bold type. */
function bare(line: string): string {
  return line.replaceAll('*', '').replace(/ +/g, ' ').trim();
}

/** The least certain kind among the fields of one line. */
function kindOfFields(fields: string[]): LineKind {
  const kinds = fields.map(kindOfField);
  const order: LineKind[] = ['unknown', 'phrase', 'perhaps-role', 'contact', 'address', 'role'];
  return order.find((kind) => kinds.includes(kind)) ?? 'name';
}

function kindOfField(field: string): LineKind {
  if (isContact(field)) return 'contact';
  const words = field.split(' ');
  if (words.length > 12 || /[!?]/.test(field)) return 'unknown';
  if (POSTCODE.test(field) || (STREET.test(field) && /\d/.test(field))) return 'address';
  if (/\d/.test(field.replace(/(?:№|nr\.?|no\.?) ?\d+/gi, ''))) return 'unknown';
  // "Meister informiert." is a sentence, but "Sp. z o.o." is not.
  if (/\p{Ll}{5}\.$/u.test(field) && !isName(field.slice(0, -1))) return 'unknown';
  if (COMPANY.test(field)) return 'role';
  // "Service unavailable" and "диспетчер выехал" also contain a word from a job title.
  if (ROLE.test(field)) return wordsOfRole(field).every(fitsRole) ? 'role' : 'perhaps-role';
  if (SURELY_STREET.test(field)) return 'phrase';
  if (isName(field) || isName(field.replace(/[.,]$/, ''))) return 'name';
  return words.length <= 6 && !/[.:]$/.test(field) ? 'phrase' : 'unknown';
}

/** Removes the free parts of a job title: an abbreviation as in "SCADA Engineer", and the Polish "ds. …" (in charge of). */
function wordsOfRole(field: string): string[] {
  return field
    .replace(/ ds\. .*/, '')
    .split(' ')
    .filter((word) => !/^\p{Lu}{2,5}$/u.test(word) || !/\p{Ll}/u.test(field));
}

function fitsRole(word: string): boolean {
  return ROLE.test(word) || /^(\P{L}?\p{Lu}\p{Ll}|\P{L}*$|(of|and|the|und|der|für|i|w|и|по)$)/u.test(word);
}

function isName(field: string): boolean {
  const parts = field
    .replace(AFTER_NAME, '')
    .replace(TITLE, (title) => (/[. ]$/.test(title) || title === '-' ? '' : title))
    .split(' ');
  return parts.length <= 4 && parts.every((part) => NAME_PART.test(part));
}

function isContact(field: string): boolean {
  const rest = field.replace(EMAIL_OR_LINK, ' ').replace(PHONE, ' ');
  if (rest === field) return false;
  const words = rest.replace(EXTENSION, '').match(/[\p{L}\d]+/gu) ?? [];
  return words.every((word) => CONTACT_LABEL.test(word) || ROLE.test(word));
}
