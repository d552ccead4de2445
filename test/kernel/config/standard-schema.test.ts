import { expect } from 'chai';
import * as v from 'valibot';
import { z } from 'zod';
import { defineBundle } from '../../../src/kernel/index.js';
import { expectError, makeProject } from '../../helpers/project.js';
import { cleanUp, makeKernel } from '../support.js';

async function configOf(configSchema, yaml) {
  let seen;
  const bundle = defineBundle({ name: 'BlogBundle', configSchema, build: (_, config) => (seen = config) });
  await makeKernel({ project: makeProject({ 'config/config.yml': yaml }), bundles: [bundle] }).boot();
  return seen;
}

const SCHEMAS = {
  Zod: z.strictObject({
    title: z.string().transform(async (text) => text.toUpperCase()),
    size: z.number().default(10),
    feeds: z.array(z.string().trim().pipe(z.url())).optional(),
  }),
  Valibot: v.strictObject({
    title: v.pipe(v.string(), v.toUpperCase()),
    size: v.optional(v.number(), 10),
    feeds: v.optional(v.array(v.pipe(v.string(), v.toLowerCase(), v.url()))),
  }),
};

describe('a Standard Schema as configSchema', () => {
  afterEach(cleanUp);

  for (const [library, schema] of Object.entries(SCHEMAS)) {
    it(`gives build() what ${library} makes of the section`, async () => {
      expect(await configOf(schema, 'blog: { title: News }')).to.eql({ title: 'NEWS', size: 10 });
    });

    it(`names the file and line of each fault that ${library} finds`, async () => {
      const yaml = 'blog:\n  size: many\n  feeds:\n    - https://example.com\n    - nowhere\n  titel: News\n';
      const parts = [/yml:1:\d+: "blog.title" is missing/, /yml:2:\d+: "blog.size"/, /yml:5:\d+: "blog.feeds.1"/];
      await expectError(configOf(schema, yaml), 'INVALID_CONFIG', ...parts, /yml:6:\d+: "blog.titel"/);
    });

    it(`keeps an environment value out of what ${library} says`, async () => {
      const yaml = "parameters: { env(KEY): 'Hush(1' }\nblog: { title: a, size: '%env(KEY)%', feeds: ['%env(KEY)%'] }";
      const { message } = await expectError(configOf(schema, yaml), 'INVALID_CONFIG', 'blog.size', 'blog.feeds.0');
      expect(message).not.to.match(/hush/i);
    });
  }

  it('refuses a schema that throws, and one of a library without the standard', async () => {
    const throwing = z.any().transform(() => JSON.parse('{'));
    await expectError(configOf(throwing, ''), 'INVALID_CONFIG', 'BlogBundle threw');
    await expectError(configOf({ parse: () => ({}) }, ''), 'INVALID_CONFIG', 'does not follow Standard Schema');
  });
});
