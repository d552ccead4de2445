/** What the feed bundle publishes. */
export class FeedSource {
  static inject = ['blog.posts', 'router', '%blog.title%'];

  constructor(posts, router, title) {
    Object.assign(this, { posts, router, title });
  }

  entries(request) {
    const urlOf = (slug) => this.router.generate('blog_post', { slug }, { absolute: true, request });
    return this.posts.all().map((post) => ({ ...post, url: urlOf(post.slug) }));
  }
}
