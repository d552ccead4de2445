import { isBuiltin } from 'node:module';
import { runtimeDependencies, namesIn, type Package } from '../../autoloader/discovery/package.js';
import { isMap } from '../../support/files/json-value.js';
import { joinPath, parentPath } from '../../support/files/project-path.js';
import type { Reader } from '../../support/files/reader.js';
import { askNpm, type Env } from '../run-program.js';
import { splitSpecifier } from '../../support/modules/split-reference.js';
import type { Findings } from './findings.js';

/** Static imports at the start of a line, and `require()` or `import()` of a relative path. */
const IMPORT =
  /^(?:import|export)\s*(?:[\w\s,*{}$]*?\bfrom\s*)?["']([^"'\n]+)["']|\b(?:require|import)\(\s*["'](\.[^"'\n]*)["']/gm;

/** Those in `node_modules` and in a workspace's other members are not this package's to ship. */
export const isOwnFile = (file: string): boolean => !/^\.\.\/|(?:^|\/)node_modules\//.test(file);

/** Reports a module's package if users of `pkg` would not have it. */
export function checkDeclared(pkg: Package, specifier: string, file: string | undefined, findings: Findings): void {
  const { packageName } = splitSpecifier(specifier);
  if (/^(?:$|[.#/])/.test(specifier) || isBuiltin(specifier) || packageName === pkg.name) return;
  if ([...runtimeDependencies(pkg), ...namesIn(pkg, 'peerDependencies')].includes(packageName)) return;
  findings.add('error', 'UNDECLARED_DEPENDENCY', `It needs ${packageName}, which is not installed with the package.`, {
    file,
    fix: 'List it under "dependencies" or "peerDependencies" in package.json.',
  });
}

/** The files with all of the package's own that they import, as far as their text shows. */
export function withImports(reader: Reader, pkg: Package, files: Iterable<string>, findings: Findings): Set<string> {
  const all = new Set([...files].filter(isOwnFile));
  for (const file of all) {
    const source = /\.[cm]?js$/.test(file) ? (reader.read(file)?.toString() ?? '') : '';
    for (const [, fromStatement, specifier = fromStatement!] of source.matchAll(IMPORT)) {
      checkDeclared(pkg, specifier, file, findings);
      const path = joinPath(parentPath(file), specifier);
      const found = [path, `${path}.js`, `${path}.json`, `${path}/index.js`].find(
        (each) => reader.kind(each) === 'file',
      );
      if (specifier.startsWith('.') && found !== undefined && isOwnFile(found)) all.add(found);
    }
  }
  return all;
}

export async function checkPacked(dir: string, needed: Iterable<string>, env: Env, findings: Findings): Promise<void> {
  const answer = await askNpm('pack', ['--dry-run', '--ignore-scripts'], { cwd: dir, env });
  const [tarball] = Object.values(answer as object).filter(isMap) as { files?: { path: string }[] }[];
  const packed = new Set(tarball?.files?.map(({ path }) => path));
  for (const file of needed) {
    if (packed.has(file)) continue;
    findings.add('error', 'NOT_PACKED', 'The bundle needs this file, but "npm pack" leaves it out.', {
      file,
      fix: `Add "${file.split('/')[0]}" to "files" in package.json, and see that no .npmignore or .gitignore hides it.`,
    });
  }
}
