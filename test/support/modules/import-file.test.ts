import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import { createImporter } from '../../../src/support/modules/import-file.js';

describe('the importer', () => {
  it("gives a file the URL that Node.js does, so that it is one module with the app's own import", async () => {
    const files = ['a.js', 'node_modules/.pnpm/@a+b@1.0.0/index.js', '../b.js', 'a b.js', '%41#?.js', 'é~.js', '/c.js'];
    for (const dir of ['/', '/app', '/my app/100%#é'].map((each) => resolve(each))) {
      const importFile = createImporter(dir, async (url) => url);
      for (const file of files) expect(await importFile(file, {})).to.equal(pathToFileURL(resolve(dir, file)).href);
    }
  });
});
