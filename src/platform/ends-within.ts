/** Waits for the work, but no longer than this in real time. The work goes on, and only a failure in time is passed on. */
export async function endsWithin(ms: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const timeOut = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, ms, false).unref()));
  try {
    return await Promise.race([work.then(() => true), timeOut]);
  } finally {
    clearTimeout(timer);
  }
}
