// node examples/install.js <example> <new folder> [more packages]
// Copies an example there and installs it from this clone, since the @acme packages exist nowhere else.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { Sandbox } from './demo/sandbox.js';

const [example, folder, ...packages] = process.argv.slice(2);
if (!['app', 'express', 'express-kernel'].includes(example) || !folder || existsSync(folder)) {
  console.error('Usage: node examples/install.js <app, express or express-kernel> <a new folder> [more packages]');
  process.exit(2);
}

const sandbox = await new Sandbox().open(example, resolve(folder));
console.log((await sandbox.npm('install', ...packages)).trim());
console.log(`Run "npm start" in ${sandbox.dir}`);
