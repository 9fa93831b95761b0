import { type MouseEvent, type ReactNode, useLayoutEffect, useRef } from 'react';
import { toast } from '../../kit';
import type { Alarm } from './alarm-state';

const REACTION_MS = 700;

interface SteadyProps {
  alarms: Alarm[] | undefined;
  /** Whether an acknowledged alarm leaves the list, so that the next moves up under the pointer. */
  rowsLeave?: boolean;
  children: ReactNode;
}

/** A new alarm pushes the rows down. A click at that moment must not acknowledge the wrong alarm. */
export function SteadyClicks({ alarms, rowsLeave, children }: SteadyProps): ReactNode {
  const newest = Math.max(0, ...(alarms ?? []).map(({ id }) => id));
  const seen = useRef({ newest, movedAt: -Infinity });
  useLayoutEffect(() => {
    if (seen.current.newest > 0 && newest > seen.current.newest) seen.current.movedAt = performance.now();
    seen.current.newest = newest;
  }, [newest]);
  const order = rowsLeave ? alarms?.map(({ id }) => id).join() : undefined;
  const seenOrder = useRef(order);
  useLayoutEffect(() => {
    if (seenOrder.current && order !== seenOrder.current) seen.current.movedAt = performance.now();
    seenOrder.current = order;
  }, [order]);
  const check = (event: MouseEvent): void => {
    // A key press has no `detail`, and the focus moves with its row.
    const isOnButton =
      event.detail > 0 && event.target instanceof Element && event.target.closest(':is(td, li) button');
    if (!isOnButton || performance.now() - seen.current.movedAt > REACTION_MS) return;
    event.stopPropagation();
    toast(new Error('The list has just moved, so nothing was acknowledged. Look again.'));
  };
  return (
    <div className="stack alarm-list" onClickCapture={check}>
      {children}
    </div>
  );
}
