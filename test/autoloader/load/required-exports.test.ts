import { expect } from 'chai';
import { declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

const json = { exports: { import: './index.js', require: './index.cjs' } };

describe('a bundle that a CommonJS app takes from a package with both module formats', () => {
  it('is the declared one, and a namesake of the app is not', async () => {
    const app = makeProject()
      .linkBundleboot()
      .install(
        'blog',
        declaring('BlogBundle', { json, files: { 'index.cjs': 'exports.BlogBundle = class BlogBundle {};' } }),
      )
      .install(
        'shop',
        declaring('./index.js', {
          json,
          files: { 'index.js': 'export default class Store {}', 'index.cjs': 'module.exports = class Store {};' },
        }),
      )
      .write({
        'app.cjs': `const { BundlesAutoloader } = require('bundleboot');
          const load = (given) => new BundlesAutoloader(__dirname, 'dev', given).getBundles()
            .then((bundles) => bundles.map((each) => given.indexOf(each)), (error) => error.code);
          const [{ BlogBundle }, Store] = [require('blog'), require('shop')];
          (async () => console.log(JSON.stringify([
            await load([new BlogBundle(), new Store()]),
            await load([new (class BlogBundle extends require('blog').BlogBundle {})()]),
            await load([new (class BlogBundle {})()]),
            await load([new (class Store {})()]),
          ])))();`,
      });
    const { stdout, stderr } = await app.node(['app.cjs']);
    expect(JSON.parse(stdout), stderr).to.eql([[0, 1], [0, -1], 'DUPLICATE_BUNDLE', [0, -1, -1]]);
  });
});
