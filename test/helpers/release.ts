import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { repoRoot, run, scratchDir } from './project.js';
import { succeed } from './real-registry.js';

const RELEASE = '2a7989d';

async function install() {
  const dir = scratchDir('bundleboot');
  const archive = join(dir, '../release.tar');
  if ((await run('git', ['archive', '--output', archive, RELEASE], { cwd: repoRoot })).status !== 0) return undefined;
  await extract({ file: archive, cwd: dir });
  // Its dependencies are those of its own lock file. The build tool and the optional peers are the working tree's.
  symlinkSync(join(repoRoot, 'node_modules'), join(dir, '../node_modules'), 'junction');
  await succeed(dir, 'npm', 'ci', '--omit=dev', '--omit=peer', '--ignore-scripts', '--prefer-offline', '--no-audit');
  await succeed(dir, process.execPath, join(repoRoot, 'node_modules/rolldown/bin/cli.mjs'), '-c');
  return dir;
}

let installed;

/** The folder of the released Bundleboot, installed and built. In a clone without that commit, `test` is skipped. */
export async function installRelease(test) {
  const dir = await (installed ??= install());
  if (dir !== undefined) return dir;
  console.log(`Skipped: this clone does not have the released commit, ${RELEASE}.`);
  return test.skip();
}
