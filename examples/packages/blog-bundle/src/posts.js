import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { slugify } from '@acme/slugify';

/** The posts, newest first. One JSON file in `var/<environment>/blog` stands in for a database. */
export class Posts {
  constructor(projectDir, environment) {
    this.dir = join(projectDir, 'var', environment, 'blog');
    this.file = join(this.dir, 'posts.json');
  }

  createStore() {
    if (!existsSync(this.file)) this.#save([]);
  }

  all() {
    return existsSync(this.file) ? JSON.parse(readFileSync(this.file, 'utf8')) : [];
  }

  find(slug) {
    return this.all().find((post) => post.slug === slug);
  }

  add(title, text) {
    const base = slugify(title.slice(0, 60)) || 'post';
    let slug = base;
    for (let count = 2; this.find(slug); count++) slug = `${base}-${count}`;
    const post = {
      slug,
      title,
      text,
      author: 'The editors',
      words: text.split(/\s+/).length,
      date: new Date().toISOString(),
    };
    this.#save([post, ...this.all()]);
    return post;
  }

  /** Rewrites every post, as a migration does. */
  change(rewrite) {
    this.#save(this.all().map(rewrite));
  }

  #save(posts) {
    mkdirSync(this.dir, { recursive: true });
    // Renamed into place, so that a request never reads half a file.
    writeFileSync(`${this.file}.tmp`, JSON.stringify(posts, null, 2));
    renameSync(`${this.file}.tmp`, this.file);
  }
}
