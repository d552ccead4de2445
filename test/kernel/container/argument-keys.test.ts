import { expect } from 'chai';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

async function make(options) {
  const services = { s: { class: './s.js#S', ...options } };
  const module = 'export class S { constructor(...args) { this.args = args; } add(x) { this.added = x; } }';
  const project = makeProject({
    's.js': module,
    'config/config.yml': { parameters: { k: 'key', list: [] }, services },
  });
  const kernel = makeKernel({ project });
  await kernel.boot();
  return kernel;
}

describe("a parameter in a key of a service's values", () => {
  afterEach(cleanUp);

  it('is filled in', async () => {
    const map = { '%k%': { 'a.%k%': '@kernel' }, '%%k%%': '%k%', '@plain': 1 };
    const kernel = await make({ arguments: [map], calls: [['add', [map]]], properties: { '%k%': map } });
    const filled = { key: { 'a.key': kernel }, '%k%': 'key', '@plain': 1 };
    expect({ ...kernel.container.get('s') }).to.eql({ args: [filled], added: filled, key: filled });
  });

  it('is checked at boot, and so is what lies under it', async () => {
    await expectError(make({ arguments: [{ '%none%': 1 }] }), 'PARAMETER_NOT_FOUND', 'config/config.yml');
    await expectError(make({ arguments: [{ '%list%': 1 }] }), 'INVALID_CONFIG', 'cannot be text');
    await expectError(make({ arguments: [{ '%k%': '@none' }] }), 'SERVICE_NOT_FOUND');
  });
});
