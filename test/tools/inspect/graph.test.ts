import { expect } from 'chai';
import { GRAPH_FORMATS } from '../../../src/tools/inspect/format-graph.js';
import { makeProject } from '../../helpers/project.js';

describe('bundleboot graph', () => {
  let app;
  before(() => {
    const blog = { requires: ['UserBundle'], overrides: ['DebugBundle', 'GoneBundle'] };
    app = makeProject()
      .install('blog', { manifest: { bundles: { BlogBundle: blog } } })
      .install('debug', { manifest: { bundles: { DebugBundle: { environments: 'dev', overrides: ['UserBundle'] } } } })
      .install('lonely', { manifest: { bundles: { LonelyBundle: { environments: 'test' } } } })
      .install('user', { manifest: { bundles: { UserBundle: '' } } });
  });

  it('prints Mermaid, with the bundles that are not loaded but hold the order, and writes nothing', async () => {
    const before = app.tree();
    const { stdout, status } = await app.cli(['graph', '--env', 'prod']);
    expect(status).to.equal(0);
    expect(stdout.split('\n')).to.deep.equal([
      'flowchart RL',
      '  n1["UserBundle"]',
      '  n2["BlogBundle"]',
      '  n3["DebugBundle (not loaded)"]',
      '  n4["GoneBundle (not installed)"]',
      '  n2 -->|requires| n1',
      '  n2 -.->|overrides| n3',
      '  n2 -.->|overrides| n4',
      '  n3 -.->|overrides| n1',
      '  classDef absent stroke-dasharray: 4 3',
      '  class n3,n4 absent',
      '',
    ]);
    expect(app.tree()).to.deep.equal(before);
  });

  it('prints DOT and JSON, and refuses another format as wrong usage', async () => {
    const [dot, json, wrong] = await Promise.all(
      [['--format', 'dot'], ['--json'], ['--format', 'png']].map((args) => app.cli(['graph', ...args])),
    );
    expect(dot.stdout).to.match(/^digraph bundles \{\n[^]*\n\}\n$/);
    expect(dot.stdout).to.include('n2 [label="DebugBundle"];').and.include('n3 -> n1 [label="requires"];');
    expect(JSON.parse(json.stdout).edges).to.deep.include({ from: 'BlogBundle', to: 'UserBundle', kind: 'requires' });
    expect(wrong.status).to.equal(2);
    expect(wrong.stderr).to.include('mermaid, dot');
  });

  it('keeps a name inside its label, as text', () => {
    const graph = { nodes: [{ name: 'a"]\n<b>`_$&lt;\\N', state: 'loaded' }], edges: [] } as const;
    expect(GRAPH_FORMATS.mermaid(graph)[1]).to.equal('  n1["a#34;#93;#10;#60;b#62;#96;#95;#36;#38;lt#59;#92;N"]');
    expect(GRAPH_FORMATS.dot(graph)[3]).to.equal('  n1 [label="a\\"] <b>`_$&amp;lt;\\\\N"];');
  });
});
