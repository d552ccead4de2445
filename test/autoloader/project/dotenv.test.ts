import { execFileSync } from 'node:child_process';
import { writeFile } from 'node:fs/promises';
import { expect } from 'chai';
import { parse } from 'dotenv';
import fc from 'fast-check';
import { readDotenv } from '../../../src/autoloader/project/dotenv.js';
import { Expansion } from '../../../src/autoloader/project/expand-dotenv.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { parseDotenv } from '../../../src/autoloader/project/parse-dotenv.js';
import { checkProject } from '../../../src/tools/check/check-project.js';
import { fuzz, textOf } from '../../helpers/fuzz.js';
import { expectError, makeProject, repoRoot, run } from '../../helpers/project.js';

function readFiles(files, given?, real = {}) {
  const warnings = [];
  const { environment, added } = readDotenv(makeProject(files).dir, given, real, (each) => warnings.push(each));
  return { environment, values: Object.fromEntries(added), warnings };
}

function read(text, real = {}) {
  const warnings = [];
  const warn = (each) => warnings.push(each);
  return { values: Object.fromEntries(new Expansion(parseDotenv(text, '.env', warn), real, warn).all()), warnings };
}

describe('.env files', () => {
  const NAMES = ['', '.local', '.production', '.prod', '.production.local', '.prod.local', '.development', '.test'];
  const trail = Object.fromEntries(NAMES.map((name) => [`.env${name}`, `TRAIL=\${TRAIL:-}[${name}]`]));

  it('are read in order, with .env.local skipped in test and the real environment over all', () => {
    expect(readFiles(trail, 'production').values.TRAIL).to.equal(`[${NAMES.slice(0, 6).join('][')}]`);
    expect(readFiles(trail).values.TRAIL).to.equal('[][.local][.development]');
    expect(readFiles(trail, undefined, { NODE_ENV: 'test' }).values.TRAIL).to.equal('[][.test]');
    expect(readFiles(trail, 'local').values.TRAIL).to.equal('[][.local]');
    expect(readFiles(trail, 'prod', { TRAIL: '' }).values).to.eql({});
  });

  it('may name the environment', () => {
    const files = { '.env': 'APP_ENV=dev', '.env.local': 'APP_ENV=${STAGE:-prod}', '.env.prod': 'A=1' };
    expect(readFiles(files)).to.eql({ environment: 'prod', values: { APP_ENV: 'prod', A: '1' }, warnings: [] });
    expect(readFiles(files, undefined, { APP_ENV: 'stage' }).environment).to.equal('stage');
    expect(readFiles({ ...files, '.env': 'APP_ENV=test' }).environment).to.equal('test');
    const [warning] = readFiles({ '.env.dev.local': 'APP_ENV=prod' }).warnings;
    expect(warning).to.include('.env.dev.local:1: APP_ENV has no effect');
  });

  it('fill in the value that a name has in the end', () => {
    const files = { '.env': 'URL=${HOST}:${PORT}\nHOST=a\nPORT=1', '.env.local': 'HOST=b' };
    expect(readFiles(files, 'dev', { PORT: '${HOST}' }).values.URL).to.equal('b:${HOST}');
  });

  for (const [written, value, warning] of [
    ['"${B}-${B}"', 'b-b'],
    ["'${B}'", '${B}'],
    ['${EMPTY:-x}${NONE:-${NONE:-${B}}}${B:-${NONE}}', 'xbb'],
    ['${NONE:-{"a":{}}}', '{"a":{}}'],
    ['pa$$B$B${${}${B:-', 'pa$$B$B${${}${B:-'],
    ['${NONE}', '${NONE}', '.env:1: A refers to NONE, which is not set'],
    ['a${hunter2}', 'a${hunter2}', 'refers to a variable'],
    ['${constructor}', '${constructor}', 'is not set'],
    ['${C}\nC=${A}', '${A}', '.env:2: C refers to A, which needs C in turn'],
    ['"x\n  key=1\n\n  # y"', 'x\n  key=1\n\n  # y'],
    ['"a\\nb\\r\\nC:\\repo\\"', 'a\nb\r\nC:\\repo\\'],
    ['"{"a":1}"', '{"a":1}'],
    ['x # hunter2', 'x'],
    [' # hunter2', ''],
    ['"pass#word"# c', 'pass#word'],
    ['pass#hunter2', 'pass', '.env:1: The value of A is cut at a "#", which starts a comment.\nFix: Quote'],
    ['#hunter2', '', 'is cut'],
    ['"hunter2', '"hunter2', 'not closed'],
    ['"x"hunter2', 'x', 'more text follows'],
    ['"1\n2"\nhunter2', '1\n2', '.env:3: This line is no assignment'],
    ['1\nhttps://x/?hunter2=1', '1', '.env:2: This line is no assignment'],
  ]) {
    it(`read A=${JSON.stringify(written)}, and lose nothing after it`, () => {
      const { values, warnings } = read(`A=${written}\nCOLOUR="#fff"\nB=b\nEMPTY=`);
      expect(values).to.include({ A: value, COLOUR: '#fff', B: 'b' });
      expect(warnings).to.have.length(warning ? 1 : 0);
      if (warning) expect(warnings[0]).to.include(warning).and.not.include('hunter2');
    });
  }

  it('refuse names that multiply or nest without bound', async () => {
    const chain = (length, text) => Array.from({ length }, (_, n) => `V${n}=${text(`\${V${n + 1}:-x}`)}`).join('\n');
    await expectError(() => read(chain(40, (next) => next + next)), 'LIMIT_EXCEEDED', 'too large');
    await expectError(() => read(chain(9000, (next) => next)), 'LIMIT_EXCEEDED', 'levels deep');
  });

  it('give what dotenv gives for ordinary files', () => {
    const from = (...pieces) => fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((all) => all.join(''));
    const text = ['a', 'B9', ' ', '=', ':', '/', '$x', 'é', '\\n', 'a#', '{', '}'];
    const quoted = (quote, ...more) => from(...text, '\n', '\n  k=1', ...more).map((each) => quote + each + quote);
    const value = fc.oneof(from(...text, "it's"), quoted('"', "'", '\\"'), quoted("'", '"'), quoted('`', '"', "'"));
    const name = fc.constantFrom('A', 'b_2', 'C.d', 'e-f', 'export', 'exported');
    const head = fc.tuple(fc.constantFrom('', '  ', '\t', 'export '), name, fc.constantFrom('=', ' = '));
    const assignment = fc.tuple(head, value, fc.constantFrom('', ' ', ' # note')).map((all) => all.flat().join(''));
    const line = fc.oneof({ weight: 4, arbitrary: assignment }, fc.constantFrom('', '  ', '# A=1', "  # it's"));
    const file = fc.array(line).map((lines) => lines.join('\n'));
    fc.assert(
      fc.property(file, (each) => void expect(read(each).values).to.eql(parse(each))),
      { seed: 7, numRuns: 1000 },
    );
  });

  it('give the same in the forms that Windows editors save', () => {
    const text = 'A=é\n# note\nB="x\n  y=1"\nC=${A}\n';
    const crlf = text.replaceAll('\n', '\r\n');
    const wide = (each) => Buffer.from(each, 'utf16le');
    for (const saved of [crlf, `\uFEFF${crlf}`, wide(`\uFEFF${crlf}`), wide(crlf), wide(`\uFEFF${text}`).swap16()]) {
      expect(readFiles({ '.env': saved })).to.deep.include({ values: { A: 'é', B: 'x\n  y=1', C: 'é' }, warnings: [] });
    }
  });

  it('end in a value or a coded error when fuzzed', () => {
    const pieces = ['\nA=', '\nB=', '\n', ' ', '"', "'", '`', '\\', '#', '${A}', '${B}', '${A:-', '${', '{', '}', '='];
    return fuzz(textOf([...pieces, 'export ', '__proto__', 'x']), (text) => read(`A=${text}`));
  });

  it('are read by check for each environment', async () => {
    const app = makeProject({ 'config/config.yml': 'a: %env(KEY)%', '.env.dev': 'KEY=1', '.env.test': 'KEY=1\noops' });
    const { problems } = await checkProject(locateProject(app.dir, 'dev'), { mayImport: false, env: {} });
    expect(problems.map(({ code, environments }) => [code, environments])).to.eql([
      [undefined, ['test']],
      ['ENV_NOT_FOUND', ['prod']],
    ]);
  });

  it('may be a named pipe that is written once, and warn in a boot', async function () {
    if (process.platform === 'win32') this.skip();
    const script = `import { Kernel } from ${JSON.stringify(`${repoRoot}/dist/kernel.js`)};
      console.log(new Kernel().environment, new Kernel().debug, process.env.KEY);`;
    const app = makeProject({ 'app.mjs': script, '.env.local': 'APP_ENV=prod' });
    execFileSync('mkfifo', [app.path('.env')]);
    const [{ stdout, stderr }] = await Promise.all([
      run(process.execPath, ['app.mjs'], { cwd: app.dir }),
      writeFile(app.path('.env'), 'oops\nKEY=piped'),
    ]);
    expect(stdout).to.equal('prod false piped\n');
    expect(stderr).to.include('BundlebootWarning: .env:1: This line is no assignment');
  });
});
