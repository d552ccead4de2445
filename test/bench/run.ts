import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { actions } from './actions.js';
import { boots } from './boots.js';
import { plugins } from './plugins.js';
import { table } from './report.js';
import { requests } from './requests.js';

/** Each gives the columns of one table. Name some on the command line to run those alone. */
const PARTS = { boots, actions, plugins, requests };

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '21' }, 'load-rounds': { type: 'string', default: '9' } },
});
const options = { rounds: Number(values.rounds), loadRounds: Number(values['load-rounds']) };

const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${machine}, ${process.platform}, Node.js ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, name))
    throw new Error(`There is no part "${name}", only ${Object.keys(PARTS).join(', ')}.`);
  console.log(`\n${table(await PARTS[name](options))}`);
}
