/** A migration that runs `code` and then adds `<package> <name>` to the journal, as in `installActions()`. */
export const migration = (name, code = '') => `import fs from 'node:fs';
import { join } from 'node:path';
export async function up(container, context) {
  const near = (name) => join(context.projectDir, '..', name);
  ${code}
  fs.appendFileSync(near('journal'), context.packageName + ' ${name}\\n');
}
`;

/** Options for `installBundle()`: migrations by name, or as `{ name: code }`. */
export function migrating(migrations, files = {}) {
  const entries = Array.isArray(migrations) ? migrations.map((name) => [name]) : Object.entries(migrations);
  const modules = entries.map(([name, code]) => [`migrations/${name}.js`, migration(name, code)]);
  return { manifest: { migrations: './migrations' }, files: { ...Object.fromEntries(modules), ...files } };
}
