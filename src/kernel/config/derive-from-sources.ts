import type { Host, Sources } from '../../autoloader/host.js';
import type { Reader } from '../../support/files/reader.js';

const fingerprints = new WeakMap<Sources, string>();

/** `host.derive()` for a value that rests on the plan too: a new package changes it, though no file that was read has. */
export async function deriveFromSources<T>(
  host: Host,
  subject: unknown[],
  compute: (reader: Reader, sources: Sources) => Promise<T>,
): Promise<T> {
  const { sources } = (await host.getFiles()).plan;
  if (!fingerprints.has(sources)) {
    const hash = process.getBuiltinModule('node:crypto').createHash('sha256');
    fingerprints.set(sources, hash.update(JSON.stringify(sources)).digest('base64url'));
  }
  return host.derive(JSON.stringify([...subject, fingerprints.get(sources)]), (reader) => compute(reader, sources));
}
