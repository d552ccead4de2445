import { generateApp } from './generate.js';
import { startServer } from './measure.js';
import { bySize, ratio } from './report.js';

const ITEM = { type: 'object', properties: { id: { type: 'string' } } };
const SCHEMA = JSON.stringify({ params: ITEM, response: { 200: ITEM } });

async function compare(app, path, rounds) {
  const samples = { kernel: [], fastify: [] };
  // New processes for each round: one differs from the next by more than the two sides do.
  for (let round = 0; round < rounds; round++) {
    for (const side of Object.keys(samples)) {
      const server = await startServer(app, `${side}.js`, path);
      try {
        await server.load(1);
        samples[side].push(await server.load(2));
      } finally {
        server.stop();
      }
    }
  }
  return ['requests', 'microseconds'].map((what) => ratio(samples.kernel, samples.fastify, what));
}

/** Load on the last route of an app, and again once both sides have given it a schema. */
export const requests = (options) =>
  bySize(async (size) => {
    const app = await generateApp(size);
    const { routes } = JSON.parse((await app.cli(['routes', '--env', 'prod', '--json'])).stdout);
    const { name, path: pattern } = routes.at(-1);
    const path = pattern.replace('{id}', '42');
    const plain = await compare(app, path, options.loadRounds);
    const call = `app.get('${pattern.replace('{id}', ':id')}', `;
    app.write({
      'config/routing_prod.yml': `${name}: { fastify: { schema: ${SCHEMA} } }`,
      'fastify.js': app.read('fastify.js').replace(call, `${call}{ schema: ${SCHEMA} }, `),
    });
    const checked = await compare(app, path, options.loadRounds);
    return {
      'Requests a second / bare Fastify': plain[0],
      'Requests a second, with a schema': checked[0],
      'CPU time a request / bare Fastify': plain[1],
      'CPU time a request, with a schema': checked[1],
    };
  });
