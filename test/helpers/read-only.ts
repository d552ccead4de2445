import * as fs from 'node:fs';
import { join } from 'node:path';
import { spawnBoot } from './booting.js';
import { repoRoot, scratchDir } from './project.js';

const NOBODY = 65534;

let copy;

/** The clone may lie in root's home, so another user gets a copy of the build and of what it depends on. */
function readableBuild() {
  if (copy === undefined) {
    copy = scratchDir('bundleboot');
    const dependenciesOf = (dir) => {
      const { dependencies, optionalDependencies } = JSON.parse(
        fs.readFileSync(join(repoRoot, dir, 'package.json'), 'utf8'),
      );
      const names = Object.keys({ ...dependencies, ...optionalDependencies });
      const places = (name) => [join(dir, 'node_modules', name), join('node_modules', name)];
      return names.flatMap((name) => places(name).find((each) => fs.existsSync(join(repoRoot, each))) ?? []);
    };
    const folders = new Set([...dependenciesOf('.'), 'node_modules/pg']);
    for (const folder of folders) for (const next of dependenciesOf(folder)) folders.add(next);
    const filter = (file) => !/\.(map|md|[cm]?ts)$/.test(file);
    for (const name of ['package.json', 'dist', ...folders]) {
      fs.cpSync(join(repoRoot, name), join(copy, name), { recursive: true, dereference: true, filter });
    }
  }
  return join(copy, 'dist/index.js');
}

function setModes(dir, forFolders, forFiles) {
  for (const name of ['.', ...fs.readdirSync(dir, { recursive: true })]) {
    fs.chmodSync(join(dir, name), fs.statSync(join(dir, name)).isDirectory() ? forFolders : forFiles);
  }
}

/** Boots as a user who cannot write in the project, apart from the `writable` folders. No mode would stop root. */
export async function spawnReadOnlyBoot(project, { writable = [], ...request } = {}) {
  const asOther = process.getuid?.() === 0 ? { user: NOBODY, build: readableBuild() } : {};
  setModes(project.dir, 0o555, 0o444);
  for (const folder of ['..', ...writable]) fs.chmodSync(project.path(folder), 0o777);
  try {
    return await spawnBoot(project, { ...request, ...asOther });
  } finally {
    setModes(project.dir, 0o755, 0o644);
  }
}

/** Does synchronous `work` as a user who may not open `path`. */
export function whileForbidden(path, work) {
  const { mode } = fs.statSync(path);
  const isRoot = process.geteuid() === 0;
  fs.chmodSync(path, 0);
  if (isRoot) process.seteuid(NOBODY);
  try {
    return work();
  } finally {
    if (isRoot) process.seteuid(0);
    fs.chmodSync(path, mode);
  }
}
