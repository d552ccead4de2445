import { BundlesAutoloader } from 'bundleboot';
import express from 'express';

const autoloader = new BundlesAutoloader(import.meta.dirname);
await autoloader.getBundles();
const router = await autoloader.getRouter();

const app = express();
Object.assign(app.locals, { router, config: await autoloader.getConfig() });
app.get('/', (request, response) => response.redirect(router.generate('products')));

// The routes of every bundle. Their controllers are Express's handlers.
app.use(async (request, response, next) => {
  const found = router.match(request.method, request.url);
  if (found === undefined) return next();
  request.params = found.params;
  const controller = await router.loadController(found.route);
  await controller(request, response, next);
});

await autoloader.postBoot(app);
const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
