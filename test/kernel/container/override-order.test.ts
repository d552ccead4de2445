import { expect } from 'chai';
import { declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

describe('a bundle that overrides another', () => {
  afterEach(cleanUp);

  it('replaces a service from YAML with one from code, although the other has no build()', async () => {
    const theme = { 'index.js': 'export class ThemeBundle { build(container) { container.set("who", "theme"); } }' };
    const blog = { 'Resources/config/config.yml': 'services: { who: { class: ./index.js#BlogBundle } }' };
    const project = makeProject()
      .install('a-theme', declaring({ ThemeBundle: { overrides: ['BlogBundle'] } }, { files: theme }))
      .install('blog', declaring('BlogBundle', { files: blog }));
    const kernel = makeKernel({ project });
    await kernel.boot();
    expect(kernel.container.get('who')).to.equal('theme');
  });
});
