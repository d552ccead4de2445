import { decodeText } from '../../support/files/decode.js';
import { globFiles } from '../../support/files/glob.js';
import { isMap } from '../../support/files/json-value.js';
import { joinPath, parentPath } from '../../support/files/project-path.js';
import { toJson } from '../../support/yaml/yaml-node.js';
import type { PackageFinder } from './package-finder.js';
import type { Package } from './package.js';

const PNPM_WORKSPACE = 'pnpm-workspace.yaml';

export function isWorkspaceRoot({ reader }: PackageFinder, app: Package): boolean {
  return app.json.workspaces !== undefined || reader.read(PNPM_WORKSPACE) !== undefined;
}

async function memberPatterns({ reader }: PackageFinder, app: Package): Promise<string[]> {
  let listed: unknown = app.json.workspaces;
  const file = PNPM_WORKSPACE;
  const bytes = reader.read(file);
  if (bytes !== undefined) {
    const { parseYaml } = await import('../../support/yaml/parse-yaml.js');
    listed = toJson(parseYaml(decodeText(bytes, { file }), { file }));
  }
  if (isMap(listed)) listed = listed.packages;
  return Array.isArray(listed) ? listed.filter((pattern): pattern is string => typeof pattern === 'string') : [];
}

/** The members of the workspace whose root is the app. */
export async function findWorkspaceMembers(finder: PackageFinder, app: Package): Promise<Package[]> {
  const dirs = new Set<string>();
  for (const pattern of await memberPatterns(finder, app)) {
    const files = await globFiles(finder.reader, '.', joinPath(pattern.replace(/^!/, ''), 'package.json'));
    for (const file of files) dirs[pattern.startsWith('!') ? 'delete' : 'add'](parentPath(file));
  }
  dirs.delete('.');
  return [...dirs].map((dir) => finder.open(finder.reader.realpath(dir) ?? dir));
}
