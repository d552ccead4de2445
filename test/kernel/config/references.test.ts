import { expect } from 'chai';
import { BundlesAutoloader } from '../../../src/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

const CODE = `export const data = { text: '100%kernel.debug%' };
export class Clock { time = 7; now() { return this.time; } }`;

function app(config, plugin = 'async (app, options) => void app.decorate("given", options)') {
  return makeProject({
    'code.js': CODE,
    'config/config.yml': `services: { clock: { class: ./code.js#Clock } }\n${config}`,
  }).install('probe', {
    manifest: { bundles: { './index.js': '' } },
    files: {
      'index.js': `export default ${plugin}; export const own = 'own';`,
      'Resources/config/config.yml': 'probe: { own: !import ./index.js#own, swapped: !import ./index.js#own }',
    },
  });
}

const configOf = (project) => new BundlesAutoloader(project.dir, 'test').getConfig();

describe('!import and !service', () => {
  afterEach(cleanUp);
  afterEach(() => delete process.env.PROBE_VALUE);

  it("stand for exports and services in a plugin's section", async () => {
    process.env.PROBE_VALUE = '{"!import":"./code.js#data"}';
    const project = app(`probe:
  data: !import ./code.js#data
  swapped: { plain: 1 }
  list: [!service clock, !service clock::now]
  outside: '%env(json:PROBE_VALUE)%'`);
    const kernel = makeKernel({ project });
    await kernel.boot();
    const { list, ...given } = kernel.container.get('fastify').given;
    const expected = {
      own: 'own',
      data: { text: '100%kernel.debug%' },
      swapped: { plain: 1 },
      outside: { '!import': './code.js#data' },
    };
    expect(given).to.eql(expected);
    expect([list[0] === kernel.container.get('clock'), list[1].call(undefined)]).to.eql([true, 7]);
    const { probe } = await configOf(project);
    expect(probe).to.eql({ ...expected, list: [{ '!service': 'clock' }, { '!service': 'clock::now' }] });
    expect(probe.data).to.equal(given.data);
  });

  it('name the place of one that leads nowhere', async () => {
    const boot = (...args) => makeKernel({ project: app(...args) }).boot();
    await expectError(configOf(app('probe: { a: !import ./code.js#date }')), 'EXPORT_NOT_FOUND', 'config/config.yml:2');
    await expectError(boot('probe: { a: !service clock::new }'), 'INVALID_SERVICE', 'Did you mean "now"?');
    await expectError(boot('probe: { a: !service clock }', '{}'), 'INVALID_CONFIG', 'before there are services');
    await expectError(boot('probe: { a: !import [] }'), 'INVALID_YAML', 'must be followed by a name');
  });
});
