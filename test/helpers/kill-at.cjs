// Preloaded into a boot: counts its changes to the disk, and sends it SIGKILL at the point that KILL_AT names. A write
// has two points, before it and halfway through. Without KILL_AT it prints the points as the process ends.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const { writeFileSync, readFileSync } = fs;
const points = [];
let depth = 0;

function pass(label, lastWords = () => {}) {
  if (points.push(label) !== Number(process.env.KILL_AT)) return;
  lastWords();
  process.kill(process.pid, 'SIGKILL');
}

const half = (bytes) => Buffer.from(bytes).subarray(0, (bytes.length - 1) >> 1);
const HALFWAY = {
  writeFileSync: (file, bytes) => writeFileSync(file, half(bytes)),
  copyFileSync: (from, to) => writeFileSync(to, half(readFileSync(from))),
};

function watch(owner, name) {
  const original = owner[name];
  owner[name] = (...args) => {
    // The journal is the test's own.
    if (depth++ === 0 && !String(args[0]).endsWith('journal')) {
      pass(`before ${name} ${args[0]}`);
      if (HALFWAY[name]) pass(`during ${name} ${args[0]}`, () => HALFWAY[name](...args));
    }
    try {
      return original(...args);
    } finally {
      depth--;
    }
  };
}

for (const name of ['mkdir', 'writeFile', 'copyFile', 'rename', 'rm', 'rmdir', 'unlink']) watch(fs, `${name}Sync`);
watch(fs.promises, 'rmdir');
syncBuiltinESMExports();

globalThis.mayDie = pass;
process.on('exit', () => fs.writeSync(2, `\n${JSON.stringify(points)}`));
