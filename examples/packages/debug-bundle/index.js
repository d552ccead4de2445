import { html, page } from '@acme/html';

// It needs no members: the package's routing file is loaded wherever the bundle is.
export class DebugBundle {}

export class RoutesController {
  static inject = ['router', '%kernel.environment%'];

  constructor(router, environment) {
    this.router = router;
    this.title = `Routes in ${environment}`;
  }

  list() {
    const rows = this.router.routes.map(({ name, path }) => html`<p><code>${path}</code> ${name}</p>`);
    return page(this.title, [html`<h1>${this.title}</h1>`, rows]);
  }
}
