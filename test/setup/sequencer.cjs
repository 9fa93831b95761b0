const { default: Sequencer } = require('@jest/test-sequencer');

/** Each takes most of a minute. If one of them started last, the other workers would have nothing to do. */
const SLOWEST = /(every-page|promise|killing|starting|taking-over|demo)\.spec\.ts$/;

/** Jest starts the slowest files first, but on its first run it can only guess them from their size. */
module.exports = class SlowestFirst extends Sequencer {
  sort(tests) {
    return super.sort(tests).toSorted((a, b) => SLOWEST.test(b.path) - SLOWEST.test(a.path));
  }
};
