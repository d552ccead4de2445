/**
 * Runs `work`, which must be synchronous, and takes back the variables that it added to `process.env`. One server shows
 * every environment, so the `.env` values of one must not stay behind for the next, or for a child process.
 */
export function isolateEnv<T>(work: () => T): T {
  const real = new Set(Object.keys(process.env));
  try {
    return work();
  } finally {
    for (const name of Object.keys(process.env)) if (!real.has(name)) delete process.env[name];
  }
}
