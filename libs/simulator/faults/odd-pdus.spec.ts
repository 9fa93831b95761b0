import { oddPdus } from '..';
import { decodePdu, type Deliver, joinParts } from '../../gsm';

describe('odd PDUs', () => {
  const message = { from: '+447700900002', text: 'PUMP 1 FAULT', sentAt: new Date('2026-03-02T08:00:00Z') };
  const part = (sequence: number) => ({ concat: { sequence } });

  const cases: [keyof typeof oddPdus, object[], string?][] = [
    ['outOfOrder', [part(3), part(2), part(1)]],
    ['differentCentres', [{ smsc: '+447700900999' }, { smsc: '+447700900997' }]],
    ['referenceZero', [{ concat: { reference: 0 } }, part(2)]],
    ['oneOfOne', [{ header: Buffer.from('0500034d0101', 'hex') }]],
    ['missingPart', [part(1)], 'PUMP 1[…]'],
    ['nationalSender', [{ from: '07700900002' }]],
    ['senderWithoutPlus', [{ from: '447700900002' }]],
    ['timeNotBcd', [{ sentAt: null }]],
    ['negativeZone', [{ zoneMinutes: -210, sentAt: message.sentAt }]],
    ['yearsOff', [{ sentAt: new Date('2014-03-05T08:00:00Z') }]],
    ['splitSurrogate', [{ text: 'PUMP 1 FAULT\ufffd' }, { text: '\ufffd' }], 'PUMP 1 FAULT💧'],
    ['sevenSeptets', [{}], 'PUMP 1 FAULT   '],
    ['dcsC8', [{ dcs: 0xc8 }]],
    ['dcsF1', [{ dcs: 0xf1 }]],
  ];

  it.each(cases)('%s', (...[name, parts, text = message.text]) => {
    const decoded = oddPdus[name](message).map((hex) => decodePdu(hex) as Deliver);
    expect(decoded).toMatchObject(parts);
    expect(joinParts(decoded).text).toBe(text);
  });

  it('a name as type D1', () => {
    const [pdu] = oddPdus.alphanumericD1({ ...message, from: 'Operator' });
    expect(pdu!.slice(18, 22)).toBe('0ED1');
    expect(decodePdu(pdu!)).toMatchObject({ from: 'Operator' });
  });
});
