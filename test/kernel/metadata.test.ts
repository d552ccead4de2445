import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { buildSync } from 'esbuild';
import ts from 'typescript';
import { annotate, annotationsOf, AsTagged, tagsOf } from '../../src/kernel/metadata.js';
import { expectError, makeProject, repoRoot } from '../helpers/project.js';

describe('decorator metadata', () => {
  it("lists the class's values and then its methods', as written", () => {
    @annotate('k', 1)
    @annotate('k', 2)
    class Subject {
      @annotate('k', 3)
      @annotate('other', 0)
      @annotate('k', 4)
      run() {}
    }
    expect(annotationsOf(Subject, 'k')).to.deep.equal([
      { value: 1 },
      { value: 2 },
      { value: 3, method: 'run' },
      { value: 4, method: 'run' },
    ]);
  });

  it('lets a subclass inherit what it does not decorate anew, and leaves the parent alone', () => {
    @AsTagged('parent')
    class Parent {
      @AsTagged('a') a() {}
      @AsTagged('b') b() {}
    }
    class Child extends Parent {
      static tags = ['plain', { name: 'ranked', priority: '5' }, { nested: { x: 1 } }];
      @AsTagged('new b') b() {}
    }
    expect(tagsOf(Parent).map((tag) => tag.name)).to.deep.equal(['parent', 'a', 'b']);
    expect(tagsOf(Child)).to.deep.equal([
      { name: 'plain' },
      { name: 'ranked', priority: 5 },
      { name: 'nested', x: 1 },
      { name: 'parent' },
      { name: 'a', method: 'a' },
      { name: 'new b', method: 'b' },
    ]);
  });

  it('works as tsc compiles it, with another copy of Bundleboot', async () => {
    const source = `import { AsTagged } from './copy.js'; export class Job { @AsTagged('job') run() {} }`;
    const options = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022 };
    const project = makeProject({
      'job.js': ts.transpile(source, options),
      'main.js': `import { Job } from './job.js'; console.log(Object.getOwnPropertySymbols(Job).length);`,
    });
    const entryPoints = [`${repoRoot}/src/kernel/metadata.ts`];
    buildSync({ entryPoints, bundle: true, format: 'esm', outfile: project.path('copy.js') });
    const { Job } = await import(pathToFileURL(project.path('job.js')).href);
    expect(tagsOf(Job)).to.deep.equal([{ name: 'job', method: 'run' }]);
    expect((await project.node(['main.js'])).stdout.trim(), 'in a process of its own').to.equal('1');
  });

  it('refuses a static method, legacy decorators and malformed tags', async () => {
    const onStatic = () =>
      class {
        @AsTagged('x') static make() {}
      };
    await expectError(onStatic, 'INVALID_ARGUMENT', '"make"');
    await expectError(() => AsTagged('x')({}, 'method' as never), 'INVALID_ARGUMENT', 'experimentalDecorators');
    await expectError(() => tagsOf({ tags: 'x' }), 'INVALID_SERVICE', 'not a list');
    await expectError(() => tagsOf({ tags: [{ priority: 1 }] }), 'INVALID_SERVICE', 'no name');
    await expectError(() => tagsOf({ tags: [{ name: 'x', priority: 'high' }] }), 'INVALID_SERVICE', 'no number');
  });
});
