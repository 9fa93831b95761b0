/**
 * A condition for the query builder: messages before `:until`. The limit on the id lets Postgres start at the right
 * place, instead of passing over every newer message. `+ 0` makes it use the index on the time.
 */
export const beforeUntil = (hasSince: boolean): string => `message.at < :until
  AND message.id <= (SELECT max(id + 0) FROM messages WHERE at < :until ${hasSince ? 'AND at >= :since' : ''})`;
