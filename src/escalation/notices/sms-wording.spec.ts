import fc from 'fast-check';
import { measureText } from '../../../libs/gsm';
import type { Alarm } from '../../alarms/alarm.entity';
import type { NoticeContent } from './notice-content';
import { wordSms } from './sms-wording';

it('fits three SMS and ends with the code, whatever the names and however many alarms', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 120, size: 'max' });
  const notice = fc.tuple(text, text, text).map(([site, name, detail]): NoticeContent => ({
    kind: 'alarm',
    actor: null,
    site: { name: site, kind: 'alpha2' },
    alarm: { name, detail, priority: 'high', state: 'unacknowledged', active: true, occurredAt: new Date(0) } as Alarm,
  }));
  fc.assert(
    fc.property(fc.array(notice, { minLength: 1, maxLength: 15 }), (bundle) => {
      const sms = wordSms(bundle, 'UTC', '48213');
      expect(measureText(sms).parts).toBeLessThanOrEqual(3);
      expect(sms).toMatch(/^Sitewire: .*\nReply 48213 to acknowledge\.$/s);
    }),
    { numRuns: 40 },
  );
});
