import { expect } from 'chai';
import { PackageFinder } from '../../../src/autoloader/discovery/package-finder.js';
import { parseJsonDocument } from '../../../src/support/files/json-document.js';
import { Reader } from '../../../src/support/files/reader.js';
import { writeFailed } from '../../../src/support/files/write-files.js';
import { readLedgerFile } from '../../../src/autoloader/actions/ledger/ledger-file.js';
import { loadDotenv } from '../../../src/autoloader/project/dotenv.js';
import { locateProject } from '../../../src/autoloader/project/locate.js';
import { LEDGER } from '../../helpers/booting.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { whileForbidden } from '../../helpers/read-only.js';

describe('a file that this user may not read', () => {
  before(function () {
    if (process.platform === 'win32') this.skip();
  });

  const findBlog = (dir, from = '.') => new PackageFinder(new Reader(dir)).find('blog', from);

  for (const [forbidden, read] of [
    ['package.json', (dir) => locateProject(dir, 'dev')],
    ['.env', (dir) => loadDotenv(dir, 'dev')],
    ['config', (dir) => new Reader(dir).read('config/config.yml')],
    ['node_modules', findBlog],
    [LEDGER, readLedgerFile],
  ]) {
    it(`does not pass for a missing one: ${forbidden}`, async () => {
      const app = makeProject({ '.env': '', 'config/config.yml': '', [LEDGER]: '' }).install('blog');
      const attempt = () => whileForbidden(app.path(forbidden), () => read(app.dir));
      await expectError(attempt, 'READ_FAILED', forbidden, 'EACCES', 'this user may read it');
    });
  }

  it("is passed over if it is another node_modules than the app's, as Node.js does", () => {
    const app = makeProject({ 'bundles/shop/node_modules/empty': '' }).install('blog');
    const found = whileForbidden(app.path('bundles/shop/node_modules'), () => findBlog(app.dir, 'bundles/shop'));
    expect(found.dir).to.equal('node_modules/blog');
  });
});

describe('a JSON file that cannot be parsed', () => {
  for (const [fault, text, code, ...parts] of [
    ['a space pasted from a web page', '{\n\u00a0"a": 1 }', 'INVALID_JSON', 'autoload.json:2:1', 'non-breaking'],
    ['a bare word', '{ "a": dev }', 'INVALID_JSON', 'autoload.json:1:8', '"dev" is unexpected or lacks its quotes'],
    ['UTF-32', '{\0\0\0}\0\0\0', 'INVALID_ENCODING', 'may be UTF-32', 'Save the file as UTF-8'],
  ]) {
    it(`is explained: ${fault}`, async () => {
      await expectError(() => parseJsonDocument(Buffer.from(text), { file: 'autoload.json' }), code, ...parts);
    });
  }
});

describe('a write that fails', () => {
  it('tells a full disk from a forbidden one', () => {
    const messageFor = (code) => writeFailed('lock.json', Object.assign(new Error(code), { code })).message;
    expect(messageFor('ENOSPC')).to.include('The disk is full').and.include('Free some space');
    expect(messageFor('EACCES')).to.include('this user may write there');
  });
});
