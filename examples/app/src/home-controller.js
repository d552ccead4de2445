import { html, page } from '@acme/html';

/** Links to each route that has the option `menu`, whichever bundle brought it. */
export class HomeController {
  static inject = ['router', '%site_name%'];

  constructor(router, siteName) {
    this.router = router;
    this.siteName = siteName;
  }

  show() {
    const links = this.router.routes
      .filter(({ options }) => options.menu)
      .map(({ name, options }) => html`<p><a href="${this.router.generate(name)}">${options.menu}</a></p>`);
    return page(this.siteName, [html`<h1>${this.siteName}</h1>`, links]);
  }
}
