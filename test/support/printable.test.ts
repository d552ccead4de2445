import { expect } from 'chai';
import { autoload } from '../helpers/autoload.js';
import { expectError, makeProject } from '../helpers/project.js';
import { cleanUp, makeKernel } from '../kernel/support.js';

describe('control characters from files', () => {
  afterEach(cleanUp);

  it("stay text in a boot's warnings", async () => {
    const project = makeProject({ 'config/config.yml': '"a\\e[2J\\x9b\\r": {}' });
    project.install('blog', { manifest: { bundles: { BlogBundle: '' }, 'b\u009b2J': 1 } });
    const kernel = makeKernel({ project });
    await kernel.boot();
    expect(kernel.warnings.join('\n')).to.include('a\\x1b[2J\\x9b\\x0d').and.include('b\\x9b2J');
    expect(kernel.warnings.join('\n')).not.to.match(/[^\P{Cc}\n]/u);
  });

  it('stay text in its errors', async () => {
    const app = makeProject({ 'config/config.yml': 'imports: ["a\\ec.yml"]' });
    await expectError(autoload(app).getConfig(), 'IMPORT_NOT_FOUND', 'a\\x1bc.yml');
  });
});
