export function tally(items: string[]) {
  const counts = new Map<string, number>();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return counts;
}

/** What is found more often than allowed, or less often than required. */
export function differences(found: string[], allowed: string[], required = allowed) {
  const [counts, most, least] = [tally(found), tally(allowed), tally(required)];
  return [...new Set([...found, ...required])].flatMap((item) => {
    const count = counts.get(item) ?? 0;
    const bound = Math.min(Math.max(count, least.get(item) ?? 0), most.get(item) ?? 0);
    return count === bound ? [] : [`${item.slice(0, 60)}: ${count} times instead of ${bound}`];
  });
}

export interface Order {
  name: string;
  state: string;
}

/** The state of something sent must be true of what arrived: never twice, surely if it says so, not if it says not. */
export function untruths(orders: Order[], arrived: string[]) {
  const names = (states: string[]) => orders.filter(({ state }) => states.includes(state)).map(({ name }) => name);
  const surely = ['sent', 'delivered', 'confirmed'];
  const stateOf = new Map(orders.map(({ name, state }) => [name, state]));
  const label = (name: string) => `${name} (${stateOf.get(name) ?? 'not ordered'})`;
  const allowed = new Set(names([...surely, 'unanswered', 'unknown']));
  return [
    ...differences(arrived.map(label), [...allowed].map(label), names(surely).map(label)),
    ...names(['queued', 'sending']).map((name) => `${name}: still waiting`),
  ];
}
