import { html } from '@acme/html';

export class ThemeBundle {
  configSchema = {
    type: 'object',
    additionalProperties: false,
    properties: {
      name: { type: 'string' },
      accent: { type: 'string', pattern: '^#[0-9a-fA-F]{6}$' },
    },
  };

  // With "?", the theme stays out of the way in an app that has no blog.
  build(container, config) {
    container.decorate('?blog.layout', ThemeLayout, {
      arguments: [container.ref('.inner'), container.ref('router'), config],
    });
  }
}

class ThemeLayout {
  constructor(inner, router, theme) {
    Object.assign(this, { inner, router, theme });
  }

  render(title, content) {
    const themed = html`<link rel="stylesheet" href="${this.router.asset('@ThemeBundle/theme.css')}" />
      <style>
        :root {
          --accent: ${this.theme.accent};
        }
      </style>
      ${content}`;
    return this.inner.render(title, themed, `${this.theme.name} theme`);
  }
}
