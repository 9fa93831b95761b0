import fc from 'fast-check';
import { faultOf } from './mail-fault';

it.each([
  '554 5.7.1 <duty@example.org>: Relay access denied',
  '454 4.7.1 Relay access denied',
  '554 5.7.1 <unknown[192.0.2.1]>: Client host rejected: Access denied',
  '553 5.7.1 <sitewire@example.org>: Sender address rejected: not owned by user',
  '550 5.1.0 <sitewire@example.org>: Sender address rejected: User unknown in virtual mailbox table',
  '450 4.1.8 <sitewire@pi>: Sender address rejected: Domain not found',
  '554 5.7.1 <duty@example.org>: Recipient address rejected: Access denied',
  '530 Authentication required',
  '550 relay not permitted',
  '451 4.3.0 Temporary lookup failure',
  '550 Administrative prohibition',
])('blames the server for %j', (reply) => expect(faultOf('RCPT TO', reply)).toBe('server'));

it.each([
  '550 5.1.1 <relay.crew@example.org>: Recipient address rejected: User unknown in relay recipient table',
  '550 5.1.10 RESOLVER.ADR.RecipientNotFound',
  '552 5.2.2 Mailbox full',
  '550 no such user',
  '550 Unrouteable address',
])('blames the address for %j', (reply) => expect(faultOf('RCPT TO', reply)).toBe('recipient'));

it('blames no address before or after RCPT TO, whatever is said', () => {
  fc.assert(fc.property(fc.string(), (text) => faultOf('DATA', `550 5.1.1 ${text}`) === 'server'));
});
