/** A wait that grows with each failure in a row. */
export interface BackOff {
  firstMs: number;
  longestMs: number;
  /** 2 unless given. */
  factor?: number;
}

/** How long to wait after this many failures in a row, counted from 1. */
export function backOffMs({ firstMs, longestMs, factor = 2 }: BackOff, failures: number): number {
  return Math.min(firstMs * factor ** Math.max(0, failures - 1), longestMs);
}
