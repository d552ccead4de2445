import { expect } from 'chai';
import { ENTRY } from '../../src/tools/scaffold/app-template.js';
import { cleanUp, send, start } from '../kernel/support.js';
import { makeProject } from '../helpers/project.js';
import { blocksUnder } from './markdown.js';

/** Port 3000 may be taken, so the examples get a free one in its place. */
const FREE_PORT = `const { Server } = require('node:net');
const { listen } = Server.prototype;
Server.prototype.listen = function (options, ...rest) {
  if (options.port !== 3000) return listen.call(this, options, ...rest);
  this.once('listening', () => console.log('Serving http://127.0.0.1:' + this.address().port + '/'));
  return listen.call(this, { ...options, host: '127.0.0.1', port: 0 }, ...rest);
};`;

const first = (blocks, language) => blocks.find((block) => block.language === language).code;

async function serve(project, source) {
  // A comment in an example's first line says where it is saved.
  const file = /^\/\/ (\S+\.m?js)\n/.exec(source)?.[1] ?? 'example.js';
  project.write({ 'app.js': `import './${file}';`, [file]: source, 'free-port.cjs': FREE_PORT });
  const server = start(project, [], { PORT: undefined, NODE_OPTIONS: '--require ./free-port.cjs' });
  const url = await server.until(/(?<=Serving )http:\S+(?=\/\n)/);
  return (path) => send(url, path);
}

describe('the quick start, as printed', () => {
  afterEach(cleanUp);

  it('of apps.md registers and configures two Fastify plugins', async () => {
    const blocks = blocksUnder('docs/apps.md', /quick start/i);
    const names = /^npm install (.*)$/m.exec(first(blocks, 'sh'))[1].split(' ');
    const app = makeProject({ 'autoload.json': first(blocks, 'json'), 'config/config.yml': first(blocks, 'yaml') })
      .editPackageJson((json) => (json.dependencies = Object.fromEntries(names.map((name) => [name, '*']))))
      .linkBundleboot(...names.filter((name) => name !== 'bundleboot'));
    const { text, headers } = await (await serve(app, first(blocks, 'js')))('/');
    expect(text).to.equal('Hello');
    expect(headers).to.include({ 'access-control-allow-origin': 'https://example.com' });
    expect(headers).to.include({ 'x-content-type-options': 'nosniff' });
  });

  it('of kernel.md greets', async () => {
    const get = await serve(makeProject().linkBundleboot('fastify'), first(blocksUnder('docs/kernel.md', /^# /), 'js'));
    expect((await get('/hello/Ada')).text).to.equal('Hello, Ada!');
  });

  it('of bundles.md makes a bundle that greets and runs its action', async () => {
    const blocks = blocksUnder('docs/bundles.md', /first bundle/i).filter(({ language }) => language !== 'sh');
    const files = blocks.map(({ lead, code }) => [/^`([\w/.]+\.\w+)`/m.exec(lead)[1], code]);
    const app = makeProject().write(Object.fromEntries(files), 'bundles/greeting').linkBundleboot('fastify');
    const get = await serve(app, ENTRY);
    expect((await get('/greet/Ada')).text).to.equal('Hello, Ada!');
    expect(app.has('var/dev/greetings')).to.equal(true);
  });
});
