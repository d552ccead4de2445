import { html, page } from '@acme/html';

export class Layout {
  static inject = ['router'];

  constructor(router) {
    this.router = router;
  }

  render(title, content, footer = 'Plain layout') {
    return page(
      title,
      html`<link rel="stylesheet" href="${this.router.asset('@BlogBundle/blog.css')}" />
        <h1>${title}</h1>
        ${content}
        <footer>${footer}</footer>`,
    );
  }
}
