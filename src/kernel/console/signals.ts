const SIGNALS = ['SIGTERM', 'SIGINT'] as const;

/** Calls `listener` at the first SIGTERM or SIGINT; a second one ends the process. Returns a function that undoes it. */
export function onStopSignal(listener: () => void): () => void {
  const forget = (): void => SIGNALS.forEach((signal) => process.off(signal, stop));
  const stop = (): void => {
    forget();
    listener();
  };
  for (const signal of SIGNALS) process.on(signal, stop);
  return forget;
}
