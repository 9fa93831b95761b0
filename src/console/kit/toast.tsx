import { type ReactNode, useEffect, useState } from 'react';

interface Toast {
  text: string;
  failed: boolean;
}
const SHOWN_MS = 4000;
let show: ((toast: Toast) => void) | undefined;

/** Shows the result of an action. A failure stays until it is dismissed. */
export function toast(outcome: string | Error): void {
  show?.(typeof outcome === 'string' ? { text: outcome, failed: false } : { text: outcome.message, failed: true });
}

export function Toasts(): ReactNode {
  const [shown, setShown] = useState<Toast>();
  useEffect(() => {
    show = setShown;
    const timer = shown?.failed === false ? setTimeout(() => setShown(undefined), SHOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [shown]);
  return (
    <div className="toasts" aria-live="polite">
      {shown && (
        <p className={shown.failed ? 'failed' : ''}>
          {shown.text}
          {shown.failed && (
            <button type="button" onClick={() => setShown(undefined)}>
              Dismiss
            </button>
          )}
        </p>
      )}
    </div>
  );
}
