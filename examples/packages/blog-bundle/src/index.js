export class BlogBundle {
  configSchema = {
    type: 'object',
    additionalProperties: false,
    required: ['title', 'front_page_posts'],
    properties: {
      title: { type: 'string' },
      front_page_posts: { type: 'integer', minimum: 1 },
    },
  };

  build(container, config) {
    container.setParameter('blog.title', config.title);
    container.setParameter('blog.front_page_posts', config.front_page_posts);
  }
}
