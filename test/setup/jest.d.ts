// Jest has this function, but @types/jest does not know it yet.
declare namespace jest {
  function setTimerTickMode(config: { mode: 'manual' | 'nextAsync' }): typeof jest;
}
