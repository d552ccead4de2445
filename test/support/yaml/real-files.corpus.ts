import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { decodeText } from '../../../src/support/files/decode.js';
import { checkDefinition } from '../../../src/autoloader/routing/check-definition.js';
import { parseYaml } from '../../../src/support/yaml/parse-yaml.js';
import { readSimpleYaml } from '../../../src/support/yaml/simple-yaml.js';
import { toJson } from '../../../src/support/yaml/yaml-node.js';
import { corpusDir } from './support.js';

describe('the YAML files of real PHP bundles', () => {
  const files = new Map();
  before(() => {
    const dir = join(corpusDir(), 'bootstrap-bundles');
    for (const file of readdirSync(dir, { recursive: true }).filter((name) => name.endsWith('.yml'))) {
      const text = decodeText(readFileSync(join(dir, file)), { file });
      files.set(file, { text, value: toJson(parseYaml(text, { file })) });
    }
  });

  it('all parse, with each top-level key that they spell', () => {
    expect(files.size).to.equal(53);
    for (const [file, { text, value }] of files) {
      expect(Object.keys(value ?? {}), file).to.deep.equal(text.match(/^\w+(?=:)/gm) ?? []);
    }
  });

  it('are read the same without the library, where they are simple', () => {
    const simple = [...files.values()].filter(({ text }) => readSimpleYaml(text) !== undefined);
    expect(simple.length).to.be.above(20);
    for (const { text } of simple) expect(readSimpleYaml(text)).to.eql(parseYaml(text, {}));
  });

  it('keep their unquoted parameters', () => {
    const all = JSON.stringify([...files.values()].map(({ value }) => value));
    expect(all).to.include('"path":"%kernel.logs_dir%/%kernel.environment%.log"');
    expect(all).to.include('"translator":{"fallback":"%locale%"}');
  });

  it('hold valid route definitions', () => {
    const routing = [...files].filter(([file]) => /routing\w*\.yml$/.test(file));
    expect(routing).to.have.length(13);
    for (const [file, { value }] of routing) {
      for (const [name, written] of Object.entries(value ?? {})) {
        expect(checkDefinition(name, written, () => ({ file }))).to.have.any.keys('path', 'resource');
      }
    }
  });
});
