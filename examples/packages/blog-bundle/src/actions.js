import { copyFileSync, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { ActionManager } from 'bundleboot';
import { archive } from './archive.js';
import { Posts } from './posts.js';

/** An action that a crash cuts short runs again, so each of these can be repeated. */
export class BlogActions extends ActionManager {
  packageInstalledPreBoot({ projectDir, environment }) {
    new Posts(projectDir, environment).createStore();
    console.log('blog: created the post store');
  }

  packageInstalledPostBoot(container) {
    const posts = container.get('blog.posts');
    if (posts.all().length > 0) return;
    posts.add('Hello, world', 'The blog wrote this post when it was installed.');
    console.log('blog: wrote a first post');
  }

  packageUpdatedPreBoot({ projectDir, environment, previousVersion, version }) {
    const { dir, file } = new Posts(projectDir, environment);
    if (!existsSync(file)) return;
    copyFileSync(file, join(dir, `posts-${previousVersion}.json`));
    console.log(`blog: backed up the posts for the update from ${previousVersion} to ${version}`);
  }

  // By now the package has left node_modules. This runs from a copy that Bundleboot kept at install time.
  packageUninstalledPreBoot({ projectDir, environment }) {
    const posts = new Posts(projectDir, environment);
    archive(posts.all(), join(projectDir, 'var', environment, 'blog-archive'));
    rmSync(posts.dir, { recursive: true, force: true });
    console.log(`blog: moved the posts to var/${environment}/blog-archive`);
  }
}
