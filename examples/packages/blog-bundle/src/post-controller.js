import { html } from '@acme/html';
import { HttpError } from 'bundleboot/kernel';

export class PostController {
  static inject = ['blog.posts', 'blog.layout', 'blog.templates', 'router', '%blog.title%', '%blog.front_page_posts%'];

  constructor(posts, layout, templates, router, title, limit) {
    Object.assign(this, { posts, layout, templates, router, title, limit });
  }

  list() {
    const links = this.posts
      .all()
      .slice(0, this.limit)
      .map(({ slug, title }) => html`<p><a href="${this.router.generate('blog_post', { slug })}">${title}</a></p>`);
    return this.layout.render(this.title, links);
  }

  show({ params }) {
    const post = this.posts.find(params.slug);
    if (!post) throw new HttpError(404);
    const content = this.templates.render('post.html', { ...post, list_url: this.router.generate('blog_list') });
    return this.layout.render(post.title, content);
  }
}
