export interface DeliveryStatus {
  /** `pending`: the service centre is still trying, and another report will follow. */
  outcome: 'delivered' | 'pending' | 'failed';
  meaning: string;
}

// TP-ST (TS 23.040 §9.2.3.15): each list starts at its group's first code.
const TEMPORARY = [
  'the network is congested',
  'the recipient is busy',
  'the recipient does not respond',
  'the service was rejected',
  'the quality of service is not available',
  'the recipient has a fault',
];
const PERMANENT = [
  'a remote procedure failed',
  'the recipient cannot take this kind of message',
  'the recipient rejected the connection',
  'the number cannot be reached',
  'the quality of service is not available',
  'there is no route to the recipient’s network',
  'its validity ran out',
  'the sender deleted it',
  'the service centre’s operator deleted it',
  'the service centre has no such message',
];
const FIRST_OWN_CODE = 0x10;

export function describeDeliveryStatus(status: number): DeliveryStatus {
  const group = status >> 5;
  const detail = status & 0x1f;
  if (status === 0) return { outcome: 'delivered', meaning: 'Delivered.' };
  if (status === 1) return { outcome: 'delivered', meaning: 'Forwarded, but the recipient did not confirm it.' };
  if (status === 2) return { outcome: 'failed', meaning: 'Not delivered: a later message replaced it.' };

  const own = group <= 3 && detail >= FIRST_OWN_CODE ? `the service centre gives its own code ${status}` : undefined;
  const reason = [[], TEMPORARY, PERMANENT, TEMPORARY][group]?.[detail] ?? own;
  // The standard says to read a reserved value as "service rejected", with no more tries.
  if (!reason) return { outcome: 'failed', meaning: `Not delivered: reserved status ${status}.` };
  if (group === 0) return { outcome: 'delivered', meaning: `Completed: ${reason}.` };
  if (group === 1) return { outcome: 'pending', meaning: `Still trying: ${reason}.` };
  return { outcome: 'failed', meaning: `Not delivered: ${reason}.` };
}
