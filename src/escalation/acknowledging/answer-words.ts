/* English, German, Polish and Russian, as people type them. Case, accents and apostrophes are ignored. */

const list = (...lines: string[]): string[] => lines.flatMap((line) => line.split(', '));

export const ASSENT = list(
  'ok, okay, k, yes, yep, yeah, ack, acknowledge, acknowledged, confirm, confirmed, accept, accepted, noted, roger',
  'got it, on it, i am on it, im on it, will do, on my way, omw, coming, done, no problem, no worries, understood',
  'ja, jawohl, quittiert, quittieren, quittiere, bestätigt, bestaetigt, verstanden, alles klar, in ordnung, erledigt',
  'übernehme, ich übernehme, uebernehme, unterwegs, bin unterwegs, mache ich, mach ich, kein problem, geht klar',
  'tak, okej, dobrze, dobra, potwierdzam, potwierdzone, przyjąłem, przyjęłam, przyjęte, jadę, już jadę, nie ma problemu',
  'да, ок, окей, хорошо, принял, приняла, принято, понял, поняла, подтверждаю, квитирую, еду, выезжаю, нет проблем',
  'da, prinyal, prinyato, 👍, 👌, ✅, ✔',
);

/** These mean no, wherever they stand in the answer. */
export const REFUSALS = list(
  'cant, cannot, can not, unable, not me, not available, unavailable, decline, declined, refuse, wont',
  'geht nicht, kann nicht, kann ich nicht, kann leider nicht, leider nicht, nicht möglich, keine zeit, verhindert, abgelehnt',
  'nie mogę, nie dam rady, nie da rady, nie ja, odmawiam, nie przyjadę',
  'не могу, не смогу, не я, не получится, не приеду, отказ, отказываюсь, ne mogu, 👎, ❌',
);

/** These mean no only when they stand alone: "no idea" and "nie wiem" are not refusals. */
export const BARE_NO = list('no, nope, nah, nein, nee, nö, non, nie, нет, не, net, nyet');

/** They change nothing about a yes or a no beside them. */
export const COURTESY = list(
  'thanks, thank you, thx, please, sorry, danke, bitte, leider, dzięki, dziękuję, przepraszam, niestety',
  'спасибо, извините, извини, простите',
);
