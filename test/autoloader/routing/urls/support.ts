import { Router } from '../../../../src/kernel/routes/router.js';

export function route(name, path, rest = {}) {
  const empty = { methods: [], host: '', schemes: [], defaults: {}, requirements: {}, options: {}, condition: '' };
  return { name, path, ...empty, aliases: [], source: { root: '.', file: 'config/routing.yml', line: 3 }, ...rest };
}

export function routerOf(routes, base) {
  const router = new Router(base);
  router.setRoutes(routes);
  return router;
}
