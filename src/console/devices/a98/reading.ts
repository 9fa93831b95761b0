import { dataOf, http } from '../../api';
import { refusalIn } from '../../features/remote-access/session/use-device';
import { about, type Link } from '../../features/remote-access/site-link';
import { A98 } from './parameter-fields';

export interface ParameterReading {
  id: string;
  value?: boolean | number | string | null;
  refusal?: string;
}

export async function read(link: Link, id: string): Promise<ParameterReading> {
  const { values } = await dataOf(http.POST(`${A98}/read`, { ...about(link), body: { parameters: [id] } }));
  return { id, value: values[id] };
}

/** One at a time, so that a parameter which is refused hides no other. */
export async function readEach(link: Link, ids: string[]): Promise<ParameterReading[]> {
  const readings = [];
  for (const id of ids)
    readings.push(await read(link, id).catch((error: unknown) => ({ id, refusal: refusalIn(error) })));
  return readings;
}
