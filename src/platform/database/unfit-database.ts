import { SetupError } from '../errors';

/** Keeps the remedy apart, for the doctor to show on a line of its own. */
export class UnfitDatabase extends SetupError {
  constructor(
    readonly problem: string,
    readonly remedy: string,
  ) {
    super(`${problem}. ${remedy}`);
  }
}
