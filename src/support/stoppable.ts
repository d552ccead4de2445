/** Lets SIGTERM and SIGINT end the process during `work` even if it is process 1, for which the system drops them. */
export async function stoppable<T>(work: () => Promise<T>): Promise<T> {
  if (process.pid !== 1) return work();
  const signals = (await import('./stop-signals.js')).stopSignals();
  const watch = {};
  signals.open(watch);
  try {
    return await work();
  } finally {
    await signals.close(watch);
  }
}
