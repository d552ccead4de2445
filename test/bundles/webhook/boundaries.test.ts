import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'chai';
import { repoRoot } from '../../helpers/project.js';

const importsOf = (file) =>
  [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"]([^'"]+)/g)].map(([, name]) => name);

describe("the webhook bundle's boundaries", () => {
  it('let it use only what any bundle can', () => {
    const root = join(repoRoot, 'src/bundles/webhook');
    const files = readdirSync(root, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const targets = files.flatMap((name) =>
      importsOf(join(root, name)).flatMap((each) => (each.startsWith('.') ? join(root, dirname(name), each) : [])),
    );
    const outside = new Set(targets.filter((file) => !file.startsWith(root)));
    expect([...outside]).to.have.members([join(root, '../../index.js'), join(root, '../../kernel/index.js')]);
  });

  it("keep the optional peers' types out of its declarations", () => {
    const files = new Set([join(repoRoot, 'dist/types/bundles/webhook/index.d.ts')]);
    const packages = [];
    for (const file of files) {
      for (const name of importsOf(file)) {
        if (name.startsWith('.')) files.add(join(dirname(file), name.replace(/\.js$/, '.d.ts')));
        else packages.push(name);
      }
    }
    expect(packages).to.include('fastify').and.not.include('bullmq').and.not.include('ioredis');
  });
});
