import { html, page } from '@acme/html';

export class Layout {
  render(title, content) {
    return page(
      title,
      html`<h1>${title}</h1>
        ${content}
        <footer>Plain layout</footer>`,
    );
  }
}
