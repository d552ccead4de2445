import { contentHash } from '../../autoloader/publish/content-hash.js';
import { publishedDir } from '../../autoloader/publish/layout.js';
import { readLock } from '../../autoloader/publish/lock-file.js';
import type { Project } from '../../autoloader/project/locate.js';
import { messageOf } from '../../support/errors/thrown.js';
import { Reader } from '../../support/files/reader.js';

/** A text that changes with the user's edits to published copies, and not with what Bundleboot writes there. */
export function editedCopiesStamp({ dir, kernelDir }: Project): string {
  const [reader, folder] = [new Reader(dir), publishedDir(kernelDir)];
  try {
    const copies = [...readLock(reader, `${folder}/lock.json`).lock.values()].flatMap(({ files }) => [...files]);
    const edits = copies.flatMap(([slot, { shipped, offered }]) => {
      const bytes = reader.read(`${folder}/${slot}`);
      const hash = bytes && contentHash(bytes);
      return hash === undefined || hash === offered || shipped.includes(hash) ? [] : `${slot} ${hash}`;
    });
    return edits.sort().join();
  } catch (error) {
    // It fails the boot too, so mending it is a change.
    return messageOf(error);
  }
}
