const ENTITIES = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
const MARKUP = Symbol.for('acme.html');

function render(value) {
  if (Array.isArray(value)) return value.map(render).join('');
  return value?.[MARKUP] ?? String(value ?? '').replace(/[&<>"']/g, (sign) => ENTITIES[sign]);
}

/** A template tag. Every value is escaped, unless it was made by this tag itself. */
export function html(strings, ...values) {
  return { [MARKUP]: String.raw({ raw: strings }, ...values.map(render)) };
}

/** The same for the text of a file, whose placeholders are written `{{ name }}`. */
export function fill(template, values) {
  return { [MARKUP]: template.replace(/\{\{\s*(\w+)\s*\}\}/g, (_, name) => render(values[name])) };
}

/** A whole page, as a `Response`. */
export function page(title, body) {
  const document = html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width" />
        <title>${title}</title>
      </head>
      <body>
        ${body}
      </body>
    </html>`;
  return new Response(render(document), { headers: { 'content-type': 'text/html; charset=utf-8' } });
}
