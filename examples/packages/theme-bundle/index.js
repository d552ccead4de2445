import { html, page } from '@acme/html';

export class ThemeBundle {
  configSchema = {
    type: 'object',
    additionalProperties: false,
    properties: {
      name: { type: 'string' },
      accent: { type: 'string', pattern: '^#[0-9a-fA-F]{6}$' },
    },
  };

  // The manifest puts this bundle after the blog, and the later definition of a service wins.
  build(container, config) {
    container.register('blog.layout', ThemeLayout, { arguments: [config] });
  }
}

class ThemeLayout {
  constructor(theme) {
    this.theme = theme;
  }

  render(title, content) {
    return page(
      title,
      html`<style>
          body {
            max-width: 36rem;
            margin: 4rem auto;
            padding: 0 1rem;
            font: 1.1rem/1.6 system-ui;
            background: #10172a;
            color: #e2e8f0;
          }
          h1,
          a {
            color: ${this.theme.accent};
          }
        </style>
        <h1>${title}</h1>
        ${content}
        <footer>${this.theme.name} theme</footer>`,
    );
  }
}
