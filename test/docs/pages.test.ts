import { existsSync, readdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect } from 'chai';
import { repoRoot } from '../helpers/project.js';
import { anchorsOf, linksOf, readPage } from './markdown.js';

const pages = readdirSync(join(repoRoot, 'docs'))
  .filter((name) => name.endsWith('.md'))
  .map((name) => `docs/${name}`);

function resolves(page, link) {
  const [path, anchor] = link.split('#');
  const target = path === '' ? page : posix.join(posix.dirname(page), path);
  return existsSync(join(repoRoot, target)) && (anchor === undefined || anchorsOf(readPage(target)).includes(anchor));
}

describe('the docs', () => {
  it('have no relative link or anchor that leads nowhere', () => {
    const links = ['README.md', 'examples/README.md', ...pages].flatMap((page) =>
      linksOf(readPage(page)).flatMap((link) => (/^[a-z]+:/.test(link) ? [] : [[page, link]])),
    );
    expect(links).to.have.length.above(pages.length);
    expect(links.filter(([page, link]) => !resolves(page, link)).map((pair) => pair.join(': '))).to.eql([]);
  });

  it("are all in the README's table", () => {
    expect(linksOf(readPage('README.md').split('## Documentation')[1])).to.include.members(pages);
  });

  it('give a meaning and a fix for each error code, and for no other', () => {
    const declared = readPage('src/support/errors/error-code.ts').match(/(?<=')[A-Z_]+(?=')/g);
    expect(readPage('docs/errors.md').match(/(?<=^\| `)[A-Z_]+(?=` \| .+ \| .+ \|$)/gm)).to.have.members(declared);
  });
});
