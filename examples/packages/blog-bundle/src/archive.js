import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slugify } from '@acme/slugify';

/** Saves each post as a Markdown file, beside a note that says what the folder is. */
export function archive(posts, dir) {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'README.txt'), readFileSync(new URL('../Resources/archive-note.txt', import.meta.url)));
  for (const { slug, title, text } of posts) {
    // People edit the store by hand, so a slug is cleaned before it names a file.
    writeFileSync(join(dir, `${slugify(slug)}.md`), `# ${title}\n\n${text}\n`);
  }
}
