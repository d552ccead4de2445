const MIB = 1024 * 1024;

export const MAX_MANIFEST_BYTES = MIB;
export const MAX_YAML_BYTES = 4 * MIB;
/** What `${NAME}` may add, over all `.env` files. */
export const MAX_DOTENV_CHARACTERS = 4 * MIB;
/** Levels of nesting in a file, and of imports. */
export const MAX_DEPTH = 64;
export const MAX_BUNDLES = 5000;

export function formatMebibytes(bytes: number): string {
  return `${Number((bytes / MIB).toFixed(2))} MiB`;
}
