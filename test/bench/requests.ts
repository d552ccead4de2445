import { generateApp } from './generate.js';
import { startServer } from './measure.js';
import { bySize, ratio } from './report.js';

/** Load on the last route of an app. */
export const requests = (options) =>
  bySize(async (size) => {
    const app = await generateApp(size);
    const { routes } = JSON.parse((await app.cli(['routes', '--env', 'prod', '--json'])).stdout);
    const path = routes.at(-1).path.replace('{id}', '42');
    const samples = { kernel: [], fastify: [] };
    // New processes for each round: one differs from the next by more than the two sides do.
    for (let round = 0; round < options.loadRounds; round++) {
      for (const side of Object.keys(samples)) {
        const server = await startServer(app, `${side}.js`, path);
        try {
          await server.load(1);
          samples[side].push({ requests: await server.load(2) });
        } finally {
          server.stop();
        }
      }
    }
    return { 'Requests a second / bare Fastify': ratio(samples.kernel, samples.fastify, 'requests') };
  });
