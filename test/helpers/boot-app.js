// An app for tests with real processes: boots the project in the working folder with the built Bundleboot, and prints
// what it got, or the error, as JSON. Its argument is JSON too: { environment, options, build, user }.
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';

const { environment = 'dev', options = {}, build, user } = JSON.parse(process.argv[2] ?? '{}');
if (user !== undefined) {
  process.setgroups([]);
  process.setgid(user);
  process.setuid(user);
}
const { BundlesAutoloader } = await import(
  pathToFileURL(build ?? createRequire(import.meta.url).resolve('../../dist/index.js')).href
);

const warnings = [];
const onWarning = (message) => {
  warnings.push(message);
  console.error(message);
};
try {
  const autoloader = new BundlesAutoloader(process.cwd(), environment, [], { ...options, onWarning });
  const bundles = (await autoloader.getBundles()).map((bundle) => autoloader.describe(bundle).name);
  const config = await autoloader.getConfig();
  const routes = (await autoloader.getRoutes()).map(({ path }) => path);
  await autoloader.postBoot({ name: 'container' });
  console.log(JSON.stringify({ bundles, config, routes, warnings, pid: process.pid }));
} catch (error) {
  console.log(JSON.stringify({ error: { code: error.code, message: error.message }, warnings, pid: process.pid }));
  console.error(error);
  process.exitCode = 1;
}
