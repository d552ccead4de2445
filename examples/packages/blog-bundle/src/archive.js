import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Saves each post as a Markdown file, beside a note that says what the folder is. */
export function archive(posts, dir) {
  mkdirSync(dir, { recursive: true });
  writeFileSync(join(dir, 'README.txt'), readFileSync(new URL('../Resources/archive-note.txt', import.meta.url)));
  for (const { slug, title, text } of posts) writeFileSync(join(dir, `${slug}.md`), `# ${title}\n\n${text}\n`);
}
