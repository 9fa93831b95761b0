import { type Body, dataOf, http, type OnceHeaders, type Schema } from '../../api';
import { refusalIn } from '../../features/remote-access/session/use-device';
import { about, type Link } from '../../features/remote-access/site-link';

export interface DeviceReading {
  device: string;
  value?: boolean | number | Schema<'TimeSwitch'> | null;
  /** Why the controller refused to give the value. */
  refusal?: string;
}

export function numbered(prefix: string, count: number, first = 1): string[] {
  return Array.from({ length: count }, (_, index) => `${prefix}${first + index}`);
}

/** Ten at a time out of a hundred, as the choices of a field. */
export function tensOf(prefix: string): { label: string; devices: string[] }[] {
  return Array.from({ length: 10 }, (_, ten) => ({
    label: `${prefix}${ten * 10 + 1} to ${prefix}${ten * 10 + 10}`,
    devices: numbered(prefix, 10, ten * 10 + 1),
  }));
}

/** The controller refuses a whole request if its program lacks one device, so then each device is read separately. */
export async function readDevices(link: Link, devices: string[]): Promise<DeviceReading[]> {
  try {
    const { values } = await dataOf(http.POST('/api/v1/sites/{id}/alpha2/read', { ...about(link), body: { devices } }));
    return devices.map((device) => ({ device, value: values[device] }));
  } catch (error) {
    const refusal = refusalIn(error);
    if (devices.length === 1) return devices.map((device) => ({ device, refusal }));
    const readings = [];
    for (const device of devices) readings.push(...(await readDevices(link, [device])));
    return readings;
  }
}

type Value = Body<'/api/v1/sites/{id}/alpha2/write', 'post'>['values'][number]['value'];

export function writing(
  link: Link,
  device: string,
  value: Value,
): (headers: OnceHeaders) => Promise<{ data?: Schema<'CommandDetail'> }> {
  const body = { values: [{ device, value }] };
  return (headers) => http.POST('/api/v1/sites/{id}/alpha2/write', { ...about(link), headers, body });
}
