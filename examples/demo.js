// npm run demo             a bundle's life, from npm install to npm uninstall
// npm run demo -- --pause  the same, waiting at each step so that you can open the pages
// npm run demo -- --runtime bun  the same, with the app on Bun or Deno: the program's name or its path
import { parseArgs } from 'node:util';
import { Sandbox } from './demo/sandbox.js';
import { Tour } from './demo/tour.js';

const INSTALL_ACTIONS = [
  'created the post store',
  'gave each post an author',
  "counted each post's words",
  'wrote a first post',
];

async function demo(options) {
  const sandbox = await new Sandbox(options.runtime).open('app');
  const tour = new Tour(sandbox, options);
  console.log('This runs a scratch copy of examples/app. Its code names no bundle, and is never edited.');

  await tour.step('Install the app. It depends on a blog, which brings a feed, and on a debug page.', async () => {
    await tour.npm('install');
    await tour.bundleboot(['list'], 'BlogBundle', 'FeedBundle', 'DebugBundle');
  });

  await tour.step(
    'Boot in dev: install actions and migrations run, and each bundle has its config, routes and files.',
    async () => {
      await tour.boot('dev', INSTALL_ACTIONS);
      await tour.get('/blog', 200, 'Field Notes', 'Hello, world', 'Plain layout');
      await tour.get('/blog/hello-world', 200, 'By The editors', '/bundles/blog/blog.css?v=');
      await tour.get('/bundles/blog/blog.css', 200, 'max-width');
      await tour.get('/feed.json', 200, 'Hello, world');
      await tour.get('/_debug', 200, 'Routes in dev');
      await tour.get('/documentation', 200, 'Swagger UI');
      await tour.get('/documentation/json', 200, '"/blog"', '"/blog/{slug}"');
      tour.files('config/bundles/config', '@acme+blog-bundle.yml', '@acme+feed-bundle.yml');
      await tour.bundleboot(['config', 'blog'], 'Field Notes', 'config/config.yml');
    },
  );

  await tour.step('Two bundles come with Bundleboot: one checks webhooks, and one serializes objects.', async () => {
    await tour.boot('dev');
    const push = { after: '4f2a9c1', ref: 'refs/heads/main' };
    await tour.push('a guess', push, 403);
    await tour.get('/pushes', 200, '[]');
    await tour.push('only-for-dev', push, 200);
    await tour.get('/pushes/4f2a9c1', 200, '"href":"/pushes/4f2a9c1"');
    await tour.get('/pushes.yaml', 200, 'ref: refs/heads/main');
  });

  await tour.step(
    "Install a theme: it overrides the blog's template, and decorates its layout. No finished action runs again.",
    async () => {
      await tour.npm('install', '@acme/theme-bundle');
      await tour.node(['app.js', 'blog:write', 'A new look', 'One npm install did it.'], 'Published /blog/a-new-look');
      await tour.boot('dev');
      await tour.get('/blog', 200, 'A new look', 'Midnight theme');
      await tour.get('/blog/a-new-look', 200, '5 words from The editors', 'One npm install did it.');
    },
  );

  await tour.step('Boot in prod: it gets its own set-up, and the dev-only route is absent.', async () => {
    await tour.boot('prod', INSTALL_ACTIONS);
    await tour.get('/blog', 200, 'Hello, world', 'Midnight theme');
    await tour.get('/_debug', 404);
  });

  await tour.step('Update the blog: its update action runs.', async () => {
    sandbox.release('blog-bundle', '1.1.0');
    await tour.npm('install', '@acme/blog-bundle@1.1.0');
    await tour.boot('dev', ['from 1.0.0 to 1.1.0']);
  });

  await tour.step(
    'Uninstall the blog: its uninstall action runs, although its code has left node_modules.',
    async () => {
      await tour.npm('uninstall', '@acme/blog-bundle');
      tour.gone('node_modules/@acme/blog-bundle', 'node_modules/@acme/slugify');
      await tour.boot('dev', ['moved the posts']);
      await tour.get('/', 200, 'Field Notes');
      await tour.get('/blog', 404);
      tour.files('var/dev', 'README.txt', 'hello-world.md', 'a-new-look.md');
      tour.gone('config/bundles/config/dev/@acme+blog-bundle.yml');
    },
  );

  console.log('\nEvery step did what it says. The sources are in examples/.');
}

try {
  await demo(parseArgs({ options: { pause: { type: 'boolean' }, runtime: { type: 'string' } } }).values);
} catch (error) {
  console.error(`\nThe demo failed. ${error.message}`);
  process.exitCode = 1;
}
