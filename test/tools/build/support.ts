import { expect } from 'chai';
import { build } from 'esbuild';
import { Project, scratchDir } from '../../helpers/project.js';

/** Bundles `app.js` into a folder that has nothing else, and no node_modules above it. */
export async function bundleApp(project, options = {}) {
  const target = new Project(scratchDir('deployed'));
  const banner = {
    js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
  };
  const outfile = target.path('app.mjs');
  await build({
    entryPoints: [project.path('app.js')],
    outfile,
    bundle: true,
    platform: 'node',
    format: 'esm',
    banner,
    ...options,
  });
  return target.write({ 'app.js': "import('./app.mjs');" });
}

export async function mustRun(running) {
  const { status, stdout, stderr } = await running;
  expect(status, stderr).to.equal(0);
  return stdout;
}
