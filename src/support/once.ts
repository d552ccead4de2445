/** Work that runs at the first call and shares its result. After a failure the next call tries again. */
export interface Once<T> {
  (): Promise<T>;
  /** There once the work has succeeded. */
  value?: T;
}

export function once<T>(work: () => Promise<T>): Once<T> {
  let result: Promise<T> | undefined;
  const run: Once<T> = () =>
    (result ??= work().then(
      (value) => (run.value = value),
      (error: unknown) => {
        result = undefined;
        throw error;
      },
    ));
  return run;
}
