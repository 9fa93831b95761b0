import type { ReactNode } from 'react';
import { dataOf } from '../../api';
import { ActionButton } from '../../kit';

interface TestProps {
  test: () => Promise<{ data?: { ok: boolean; problem: string | null } }>;
  /** The message that is shown when it has succeeded. */
  done: string;
  variant?: 'quiet';
  children: string;
}

/** The API reports a failed test with a success status, so it is turned into an error here. */
export function TestButton({ test, ...button }: TestProps): ReactNode {
  const action = async (): Promise<void> => {
    const { ok, problem } = await dataOf(test());
    if (!ok) throw new Error(problem ?? 'The test failed.');
  };
  return <ActionButton action={action} {...button} />;
}
