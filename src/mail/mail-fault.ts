/** `recipient` means that the server works and refused this address. */
export const MAIL_FAULTS = ['no-server', 'server', 'recipient'] as const;
export type MailFault = (typeof MAIL_FAULTS)[number];

/** RFC 3463: X.1.1 to X.1.6 and X.1.10 are about the destination address, and X.2.* about its mailbox. */
const ADDRESS_STATUS = /^\d{3}[ -]#?[45]\.(1\.([1-6]|10)|2\.\d+)\b/;
const SENDER_WORDS = /relay|sender|client host|\bhelo\b|authenticat/i;
const ADDRESS_WORDS =
  /(unknown|invalid|no such|unrouteable) (user|recipient|mailbox|address)|(user|recipient|mailbox|account) (is )?(unknown|not found|full|disabled|does not exist)|over quota/i;

/**
 * Whose fault a refusal is. Postfix and Exim hold back their verdict on the client and the sender until RCPT TO, so an
 * address is blamed only if the reply says so.
 */
export function faultOf(command: string | undefined, reply = ''): MailFault {
  if (command !== 'RCPT TO') return 'server';
  // Without the address that it quotes, which may hold any of the words. Postfix also names its "relay recipient table".
  const words = reply.slice(0, 500).replace(/<[^<>]*>|\S+@\S+|relay recipient table/g, '');
  if (SENDER_WORDS.test(words)) return 'server';
  return ADDRESS_STATUS.test(words) || ADDRESS_WORDS.test(words) ? 'recipient' : 'server';
}
