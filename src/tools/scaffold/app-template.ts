export const ENTRY = `import { Kernel } from 'bundleboot/kernel';

// Bundles are found by themselves: in node_modules, and in bundles/. So are Fastify plugins that have a recipe.
class AppKernel extends Kernel {}

// Serves HTTP. With arguments it runs a command; try --help.
new AppKernel().run();
`;

export const HOME_CONTROLLER = `export function home(request, reply) {
  reply.type('text/html; charset=utf-8');
  return \`<!doctype html>
<html lang="en">
<meta name="viewport" content="width=device-width">
<title>It works</title>
<style>:root { color-scheme: light dark; font: 1.1rem/1.6 system-ui; max-width: 36rem; margin: 4rem auto; padding: 1rem }</style>
<h1>It works</h1>
<p>Write a bundle with <code>npx bundleboot create blog</code>, or find one with <code>npx bundleboot search</code>.
</html>
\`;
}
`;

export const CONFIG = `# What is set here wins over the bundles' own config. config_<env>.yml loads after this file.
# "bundleboot config" shows all values.
parameters: {}
`;

export const KERNEL_CONFIG = `
kernel:
  # Seconds in which a request must have arrived, body and all. Raise it for slow uploads.
  request_timeout: 120
`;

export const BOOTSTRAP_IMPORT = `bundles:
  resource: .
  type: bootstrap
`;

export function routing(controller: string | undefined): string {
  const home = `home:
  path: /
  controller: ./${controller}#home
  methods: GET

`;
  return `${controller === undefined ? '' : home}# The routes of all bundles. The first route that matches wins.\n${BOOTSTRAP_IMPORT}`;
}

export const GITIGNORE = 'node_modules/\nvar/\n.env\n.env.*\n';
