import type { Inspection } from '../../autoloader/plan/inspect-project.js';

export interface ChangedFile {
  /** Relative to the project root. */
  file: string;
  change: 'create' | 'update' | 'delete';
}

export function listFileChanges({ changes }: Inspection): ChangedFile[] {
  return changes.map(({ file, bytes, isNew }) => ({
    file,
    change: bytes === undefined ? 'delete' : isNew ? 'create' : 'update',
  }));
}
