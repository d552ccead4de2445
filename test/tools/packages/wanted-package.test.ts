import { expect } from 'chai';
import { applyCatalog, parseWanted } from '../../../src/tools/packages/wanted-package.js';
import { expectError, makeProject } from '../../helpers/project.js';

describe('what add is asked for', () => {
  const app = makeProject({ 'blog/package.json': {}, '-g.tgz': '', 'notes.txt': '' });
  const catalog = { source: 'catalog.json', bundles: [{ package: 'blog', version: '^1.2.0' }] };
  const specOf = (text, ...rest) => applyCatalog(parseWanted(text, app.dir), ...rest).spec;

  it('never passes as a flag, nor a name as a folder', async () => {
    expect(specOf(app.path('-g.tgz'))).to.equal('./-g.tgz');
    expect(specOf('blog')).to.equal('blog@latest');
    for (const text of ['--global', '', 'a"b', 'blog@npm:other', app.path('notes.txt'), app.dir]) {
      await expectError(() => specOf(text), 'INVALID_ARGUMENT');
    }
  });

  it("stays within the catalog's range unless the flag is given", async () => {
    expect(specOf('blog', catalog)).to.equal('blog@^1.2.0');
    expect(specOf('blog@~1.3', catalog)).to.equal('blog@~1.3');
    for (const text of ['blog@1', 'blog@latest', 'other', app.path('blog'), 'https://localhost/blog.tgz']) {
      await expectError(() => specOf(text, catalog), 'NOT_IN_CATALOG');
    }
    expect(specOf('blog@1', catalog, true)).to.equal('blog@1');
  });
});
