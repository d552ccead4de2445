import { expect } from 'chai';
import { BundlesAutoloader } from '../../src/index.js';
import { HttpError, Kernel } from '../../src/kernel/index.js';
import { cleanUp, later, send } from '../kernel/support.js';
import { makeProject } from '../helpers/project.js';

const unset = (names) => Object.fromEntries(names.split(' ').map((name) => [name, undefined]));

const SETTINGS = 'kernelDir searchFolders exclude allow actions routeLoaders ledger onWarning build';
const ROUTE = 'methods host schemes defaults requirements options condition locale format stateless utf8';
const SERVICE = 'arguments properties calls factory configurator tags shared';

describe('an option that is undefined', () => {
  afterEach(cleanUp);

  it('counts as left out, as the types promise', async () => {
    class Clock {
      static tags = [
        { name: 'kernel.event_listener', event: 'tick', ...unset('priority method') },
        { name: 'console.command', command: 'tick', ...unset('description arguments options method') },
      ];
      handle() {}
      execute() {}
    }
    class AppKernel extends Kernel {
      registerBundles() {
        return new BundlesAutoloader(this.dir, this.environment, undefined, unset(SETTINGS)).getBundles();
      }
      configureContainer(container) {
        container.register('clock', Clock, unset(SERVICE));
        container.registerGlob('./services/*.js', unset('exclude tags shared'));
      }
      configureRoutes(routes) {
        const refuse = () => Promise.reject(new HttpError(418, undefined, unset('headers cause')));
        routes.add('tea', '/tea', refuse, unset(ROUTE));
        routes.import('./more.yml', unset(`${ROUTE} prefix name_prefix trailing_slash_on_root type exclude`));
      }
    }
    const { dir } = makeProject({
      'more.yml': 'more: { path: /more, methods: [POST], controller: "clock::handle" }',
      'services/mailer.js': 'export class Mailer {}',
    });
    const kernel = new AppKernel({ dir, ...unset('environment debug build') });
    later(() => kernel.shutdown());
    const url = await kernel.listen({ port: 0, host: undefined });
    const { container, router } = kernel;
    expect((await send(url, '/tea')).status).to.equal(418);
    expect(router.generate('more', undefined, unset('absolute request'))).to.equal('/more');
    expect(router.get('more').methods).to.eql(['POST']);
    for (const id of ['clock', 'Mailer']) expect(container.get(id)).to.equal(container.get(id));
  });
});
