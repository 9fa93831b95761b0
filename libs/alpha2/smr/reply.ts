import { foldLetters } from '../../gsm';

/** The reply to an SMR (Short Message Receiving) command: all done, some faulty, or sender or password refused. */
export type SmrReply = 'confirmed' | 'rejected' | 'denied';
export type ReplyLanguage = 'en' | 'de' | 'ru';
export type ExtraReplyWords = Partial<Record<SmrReply, readonly string[]>>;

/** As each language's manual prints them. Whether firmware translates them is not known. */
export const REPLY_WORDS: Record<ReplyLanguage, Record<SmrReply, string>> = {
  en: { confirmed: 'OK', rejected: 'Error', denied: 'No access' },
  de: { confirmed: 'OK', rejected: 'Fehler', denied: 'Kein Zugriff' },
  ru: { confirmed: 'ОК', rejected: 'Ошибка', denied: 'Нет доступа' },
};

// If a profile lists one word for two outcomes, the worse one counts.
const WORST_FIRST: SmrReply[] = ['denied', 'rejected', 'confirmed'];

const comparable = (text: string): string => foldLetters(text.trim().replace(/\s+/g, ' ').toLowerCase());

/** Null unless the whole text is a reply: `PUMP OK` and `ERROR 12` are screens. */
export function classifyReply(text: string, extraWords: ExtraReplyWords = {}): SmrReply | null {
  const given = comparable(text);
  if (given === '') return null;
  const wordsFor = (reply: SmrReply): string[] => [
    ...Object.values(REPLY_WORDS).map((words) => words[reply]),
    ...(extraWords[reply] ?? []),
  ];
  return WORST_FIRST.find((reply) => wordsFor(reply).some((word) => comparable(word) === given)) ?? null;
}
