import { Kernel } from 'bundleboot/kernel';
import express from 'express';

const kernel = new Kernel();
await kernel.boot();

const app = express();
app.get('/', (request, response) => response.send('<h1>The shop</h1><a href="/news/blog">News</a>'));
// The routes of every installed bundle, under /news. What they do not match goes on to the next handler.
app.use('/news', kernel.middleware());
app.get('/news/about', (request, response) => response.send('<h1>Express serves this page</h1>'));

const server = app.listen(process.env.PORT ?? 3000, '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${server.address().port}`);
});
process.once('SIGTERM', () => server.close(() => kernel.shutdown()));
