import { expect } from 'chai';
import fc from 'fast-check';
import { stableSort } from '../../../src/autoloader/plan/stable-sort.js';
import { autoload, bootNames, declaring } from '../../helpers/autoload.js';
import { expectError, makeProject } from '../../helpers/project.js';

const config = (text) => ({ files: { 'Resources/config/config.yml': text } });

describe('bundle order', () => {
  it('holds through a bundle that is switched off, and ignores overrides of what is not installed', async () => {
    const project = makeProject()
      .install('a', declaring({ CBundle: { overrides: ['BBundle', 'NowhereBundle'] } }))
      .install('b', declaring({ BBundle: { overrides: 'ABundle', environments: ['dev'] } }))
      .install('c', declaring('ABundle'));
    expect(await bootNames(project, 'prod')).to.eql(['ABundle', 'CBundle']);
  });

  it('fails on a requirement that is missing or off, unless the app gives it', async () => {
    const project = makeProject().install('blog', declaring({ BlogBundle: { requires: ['UserBundle'] } }));
    await expectError(
      bootNames(project),
      'MISSING_REQUIREMENT',
      'blog: node_modules/blog/autoload.json:3',
      'BlogBundle requires UserBundle',
    );
    expect(project.has('config')).to.equal(false);
    class UserBundle {}
    expect(await bootNames(project, 'dev', [new UserBundle()])).to.eql(['UserBundle', 'BlogBundle']);
    await expectError(bootNames(project), 'MISSING_REQUIREMENT');
    project.install('user', declaring({ UserBundle: { environments: 'dev' } }));
    await expectError(bootNames(project, 'prod'), 'MISSING_REQUIREMENT', 'off in prod');
  });

  it('prints a whole cycle with each manifest in it', async () => {
    const project = makeProject()
      .install('0', declaring({ Outside: { overrides: ['B'] } }))
      .install('a', declaring({ A: { overrides: ['B'] } }))
      .install('b', declaring({ B: { requires: ['C'] } }))
      .install('c', declaring({ C: { overrides: ['A'] } }));
    const manifests = ['a', 'b', 'c'].map((name) => `node_modules/${name}/autoload.json`);
    const error = await expectError(
      bootNames(project),
      'CIRCULAR_ORDER',
      'B -> C -> A -> B',
      'B requires C',
      ...manifests,
    );
    expect(error.message).not.to.include('Outside');
  });

  it("loads a package's config after that of a package which any of its bundles overrides", async () => {
    const project = makeProject()
      .install('a', declaring({ First: '', Skin: { overrides: ['Blog'] } }, config('who: a')))
      .install('blog', declaring('Blog', config('who: blog')));
    expect(await autoload(project).getConfig()).to.eql({ who: 'a' });
  });

  it("orders packages that override each other's bundles by their first bundles", async () => {
    const project = makeProject()
      .install('a', declaring({ A1: '', A2: { overrides: ['B1'] } }, config('order: [a]')))
      .install('b', declaring({ B1: { overrides: ['A1'] } }, config('order: [b]')));
    expect(await autoload(project).getConfig()).to.eql({ order: ['a', 'b'] });
  });

  it('lets files follow the bundles that a package exports, or else those that it declares', async () => {
    const routing = (name) => ({ 'Resources/config/routing.yml': `${name}: { path: /${name} }` });
    const json = { dependencies: { lib: '*' } };
    const project = makeProject()
      .install(
        'debug',
        declaring({ DebugBundle: { environments: 'dev' }, 'lib#LibBundle': '' }, { json, files: routing('debug') }),
      )
      .install('a-preset', declaring({ 'lib#LibBundle': '' }, { json, files: routing('preset') }))
      .install('lib', { as: null, exports: ['LibBundle'], files: routing('lib') });
    expect((await autoload(project, 'prod').getRoutes()).map(({ name }) => name)).to.eql(['lib', 'preset']);
  });

  it('sorts a chain of 5,000 in either direction', () => {
    const nodes = [...Array(5000).keys()];
    expect(stableSort(nodes, (n) => (n > 0 ? [n - 1] : [])).order).to.eql(nodes);
    expect(stableSort(nodes, (n) => (n < 4999 ? [n + 1] : [])).order).to.eql(nodes.toReversed());
  });
});

/** Random acyclic graphs: `before[n]` lists the nodes that `n` must follow. `hidden` is an order that meets them. */
const graphs = (maxLength) =>
  fc.integer({ min: 1, max: maxLength }).chain((size) => {
    const nodes = [...Array(size).keys()];
    const shuffled = fc.shuffledSubarray(nodes, { minLength: size });
    const pairs = fc.array(fc.tuple(fc.nat(size - 1), fc.nat(size - 1)), { maxLength: size * 2, size: 'max' });
    return fc.tuple(shuffled, pairs, shuffled, fc.subarray(nodes)).map(([hidden, edges, another, off]) => {
      const before = nodes.map(() => []);
      for (const [a, b] of edges) if (a < b) before[hidden[b]].push(hidden[a]);
      return { nodes, before, another, off };
    });
  });

function earliestFirst(nodes, before) {
  const order = [];
  while (order.length < nodes.length) {
    order.push(nodes.find((node) => !order.includes(node) && before[node].every((each) => order.includes(each))));
  }
  return order;
}

describe('bundle order on random graphs', () => {
  it('always takes the earliest node that waits for nothing, however the constraints are listed', () => {
    fc.assert(
      fc.property(graphs(25), ({ nodes, before }) => {
        expect(stableSort(nodes, (node) => before[node]).order).to.eql(earliestFirst(nodes, before));
        expect(stableSort(nodes, (node) => before[node].toReversed()).order).to.eql(earliestFirst(nodes, before));
      }),
      { seed: 1, numRuns: 500 },
    );
  });

  it('meets every constraint on disk, and is the same whatever the order of installing and listing', async () => {
    const planOf = async (installOrder, before, off) => {
      const project = makeProject();
      for (const node of installOrder) {
        const overrides = installOrder.filter((each) => before[node].includes(each)).map((each) => `B${each}`);
        project.install(
          `p${node}`,
          declaring({ [`B${node}`]: { overrides, environments: off.includes(node) ? 'test' : 'all' } }),
        );
      }
      return (await autoload(project).getPlan()).bundles.map(({ name }) => Number(name.slice(1)));
    };
    await fc.assert(
      fc.asyncProperty(graphs(10), async ({ nodes, before, another, off }) => {
        const order = await planOf(nodes, before, off);
        const ancestors = (node) => before[node].flatMap((each) => [each, ...ancestors(each)]);
        for (const [position, node] of order.entries())
          expect(ancestors(node).filter((each) => order.indexOf(each) >= position)).to.eql([]);
        expect(order).to.eql(earliestFirst(nodes, before).filter((node) => !off.includes(node)));
        expect(await planOf(another, before, off)).to.eql(order);
      }),
      { seed: 2, numRuns: 40 },
    );
  });
});
