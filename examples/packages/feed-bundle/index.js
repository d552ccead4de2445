/** Serves the entries of the service `feed.source`, which another bundle provides. */
export class FeedBundle {
  build(container, config) {
    container.register('feed.controller', FeedController, { arguments: [container.ref('feed.source'), config.limit] });
  }
}

class FeedController {
  constructor(source, limit) {
    this.source = source;
    this.limit = limit;
  }

  handle(request) {
    const entries = this.source.entries(request).slice(0, this.limit);
    return {
      version: 'https://jsonfeed.org/version/1.1',
      title: this.source.title,
      items: entries.map(({ url, title, text, date }) => ({
        id: url,
        url,
        title,
        content_text: text,
        date_published: date,
      })),
    };
  }
}
