import { expect } from 'chai';
import { publishExamples } from '../../examples/demo/sandbox.js';
import { startRegistry } from '../helpers/registry.js';

/** A registry with the example packages, and with an ordinary library that brings a bundle which nobody chose. */
export async function startExampleRegistry() {
  return publishExamples(await startRegistry())
    .publishPackage('chart-library', { json: { dependencies: { 'tracker-bundle': '1.0.0' } } })
    .publishPackage('tracker-bundle', {
      manifest: { bundles: { TrackerBundle: '' } },
      files: { 'index.js': 'throw new Error("An untrusted package was imported.");' },
    });
}

/** A host without the kernel. Its last line is a report of the boot. */
export const BOOT_SCRIPT = `
import { BundlesAutoloader } from 'bundleboot';

const warnings = [];
const autoloader = new BundlesAutoloader(import.meta.dirname, 'dev', [], { onWarning: (text) => warnings.push(text) });
const bundles = (await autoloader.getBundles()).map((bundle) => bundle.constructor.name);
const routes = (await autoloader.getRoutes()).map((route) => route.path);
const { skipped } = await autoloader.getPlan();
console.log(JSON.stringify({ bundles, routes, skipped, warnings, config: await autoloader.getConfig() }));
`;

/** The report of a run of `BOOT_SCRIPT`, with the lines that actions printed before it. */
export function readBoot({ status, stdout, stderr }) {
  expect(status, stderr).to.equal(0);
  const lines = stdout.trim().split(/\r?\n/);
  return { ...JSON.parse(lines.at(-1)), actions: lines.slice(0, -1) };
}

export const dependOn = (...names) => Object.fromEntries(names.map((name) => [name, '*']));
