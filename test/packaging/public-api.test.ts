import { readFileSync } from 'node:fs';
import { expect } from 'chai';
import semver from 'semver';
import ts from 'typescript';
import { createProgram } from '../../src/tools/cli/program.js';
import { Project, repoRoot } from '../helpers/project.js';

// Users rely on all that this file lists. Add to it with care, and never take from it.
const promised = JSON.parse(readFileSync(new URL('public-api.json', import.meta.url), 'utf8'));
const repo = new Project(repoRoot);
const { exports: entries, dependencies } = repo.json('package.json');
const parse = (file) => ts.createSourceFile(file, repo.read(file), ts.ScriptTarget.Latest);
const findAll = (node, test) => {
  const found = test(node) ? [node] : [];
  node.forEachChild((child) => void found.push(...findAll(child, test)));
  return found;
};

function usageOf(command, path = []) {
  const words = command.registeredArguments.map((each) => (each.required ? `<${each.name()}>` : `[${each.name()}]`));
  const own = { [path.join(' ') || command.name()]: [...words, ...command.options.map(({ flags }) => flags)] };
  const visible = command.createHelp().visibleCommands(command);
  const children = command.commands.filter((each) => visible.includes(each));
  return Object.assign(own, ...children.map((each) => usageOf(each, [...path, each.name()])));
}

describe('the public API', () => {
  it('has these entry points', () => {
    expect(entries).to.have.all.keys(...Object.keys(promised.exports), './schema/*', './package.json');
  });

  for (const [entry, { values, types }] of Object.entries(promised.exports)) {
    const name = `bundleboot${entry.slice(1)}`;
    it(`of ${name} has these values and types, for import and require`, async () => {
      expect(Object.keys(await import(name))).to.have.members(values);
      const required = await repo.node(['--print', `Object.keys(require('${name}')).join()`]);
      expect(required.stdout.trim().split(',')).to.have.members(values);
      const declared = findAll(parse(entries[entry].require.types), ts.isExportSpecifier);
      expect(declared.map((each) => each.name.text)).to.have.members([...values, ...types]);
    });
  }

  it('has no "any" in its types', () => {
    const files = Object.keys(repo.tree('dist/types')).filter((file) => file.endsWith('.d.ts'));
    expect(files).to.include('dist/types/kernel/kernel.d.ts');
    const isAny = ({ kind }) => kind === ts.SyntaxKind.AnyKeyword;
    expect(files.filter((file) => findAll(parse(file), isAny).length > 0)).to.eql([]);
  });

  it('has these commands and flags', () => {
    expect(usageOf(createProgram())).to.eql(promised.commands);
  });

  it('has these error codes, each of them in use', () => {
    const { 'src/support/errors/error-code.ts': catalogue, ...sources } = repo.tree('src');
    expect(catalogue.match(/(?<=')[A-Z_]+(?=')/g)).to.have.members(promised.errorCodes);
    const source = Object.values(sources).join('');
    expect(promised.errorCodes.filter((code) => !source.includes(`'${code}'`))).to.eql([]);
  });

  it('depends only on packages that the build imports and that support Node.js 20.19', () => {
    const build = Object.values(repo.tree('dist')).join('');
    for (const name of Object.keys(dependencies)) {
      expect(new RegExp(`(from |import\\()"${name}["/]`).test(build), `${name} is imported`).to.equal(true);
    }
    // At any depth, or every install warns. That is why light-my-request stays at 6.6: later ones bring cookie 2.
    for (const [dir, { dev, engines }] of Object.entries(repo.json('package-lock.json').packages)) {
      if (!dev)
        expect(semver.satisfies('20.19.0', engines?.node ?? '*'), `${dir} needs ${engines?.node}`).to.equal(true);
    }
  });
});
