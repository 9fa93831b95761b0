import { between, type Random, seededRandom } from '../../libs/simulator/sites/random';

/** Each user has dice of its own, so that timing cannot change what any of them draws. */
export class Dice {
  readonly next: Random;

  constructor(seed: string, user: string) {
    this.next = seededRandom(`${seed} ${user}`);
  }

  between(low: number, high: number) {
    return between(this.next, low, high);
  }

  pick<Item>(items: readonly Item[]) {
    return items[Math.floor(this.between(0, items.length))]!;
  }

  shuffle<Item>(items: readonly Item[]) {
    const keyed = items.map((item) => ({ item, key: this.next() }));
    return keyed.sort((a, b) => a.key - b.key).map(({ item }) => item);
  }
}
