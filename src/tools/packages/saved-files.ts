import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { statOf } from '../../support/files/stamp.js';
import { writeFailed } from '../../support/files/write-files.js';

/** A file's bytes, a folder's entries, or nothing. */
type Content = Buffer | Map<string, Content> | undefined;

function read(path: string): Content {
  const stats = statOf(path);
  if (!stats?.isDirectory()) return stats?.isFile() ? fs.readFileSync(path) : undefined;
  return new Map(entriesOf(path).map((name) => [name, read(join(path, name))]));
}

/** Links inside a folder are the user's own: Bundleboot writes none, and none through one. */
function entriesOf(folder: string): string[] {
  const entries = fs.readdirSync(folder, { withFileTypes: true });
  return entries.filter((entry) => !entry.isSymbolicLink()).map(({ name }) => name);
}

function write(path: string, content: Content): void {
  if (content === undefined) return fs.rmSync(path, { recursive: true, force: true });
  if (content instanceof Map) {
    fs.mkdirSync(path, { recursive: true });
    for (const name of new Set([...entriesOf(path), ...content.keys()])) {
      write(join(path, name), content.get(name));
    }
  } else if (!statOf(path)?.isFile() || !fs.readFileSync(path).equals(content)) {
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, content);
  }
}

/** Remembers files and folders, or that they are missing. Returns what puts them back byte for byte. */
export function saveFiles(paths: string[]): () => void {
  const saved = [...new Set(paths)].map((path) => ({ path, content: read(path), hadParent: !!statOf(dirname(path)) }));
  return () => {
    for (const { path, content, hadParent } of saved) {
      try {
        write(path, content);
        if (!hadParent && statOf(dirname(path)) && fs.readdirSync(dirname(path)).length === 0)
          fs.rmdirSync(dirname(path));
      } catch (cause) {
        throw writeFailed(path, cause);
      }
    }
  };
}
