import assert from 'node:assert/strict';
import { generateApp } from './generate.js';
import { takeTurns, timeProcess } from './measure.js';
import { bySize, ratio } from './report.js';

/** Whole processes that load an app's bundles, their config and their routes. */
export const boots = ({ rounds }) =>
  bySize(async (size) => {
    const app = await generateApp(size);
    const time = (file) => () => timeProcess(app, file, size);
    // In this order, since each leaves the app as the next one needs it.
    const { first, fresh, egg, imports, warm, bundled, autoload, kernel } = await takeTurns(rounds, {
      first() {
        const sample = timeProcess(app.remove('config/bundles').remove('.bundleboot'), 'autoloader.js', size);
        assert.equal(Object.keys(app.tree('config/bundles')).length, size * 3 + 1);
        return sample;
      },
      egg: time('egg.js'),
      fresh: () => timeProcess(app.remove('.bundleboot'), 'autoloader.js', size),
      imports: time('imports.js'),
      warm: time('autoloader.js'),
      bundled: time('../bundled/app.mjs'),
      // A kernel's first boot announces the packages, so it takes one more to be warm.
      announcing: time('kernel.js'),
      autoload: time('fastify-autoload.js'),
      kernel: time('kernel.js'),
    });
    return {
      'Warm boot / imports only': ratio(warm, imports),
      'Warm boot / Egg': ratio(warm, egg),
      'First boot / Egg': ratio(first, egg),
      'Fresh checkout / Egg': ratio(fresh, egg),
      'Warm kernel / @fastify/autoload': ratio(kernel, autoload),
      'Built and bundled / imports only': ratio(bundled, imports),
      'Peak memory, warm / imports only': ratio(warm, imports, 'mebibytes'),
    };
  });
