blog:
  title: A blog
  front_page_posts: 10

services:
  blog.posts:
    class: ./src/posts.js#Posts
    arguments: ['%kernel.project_dir%', '%kernel.environment%']

  # A theme decorates this service.
  blog.layout:
    class: ./src/layout.js#Layout

  blog.templates:
    class: ./src/templates.js#Templates

  blog.write_command:
    class: ./src/write-command.js#WriteCommand

  feed.source:
    class: ./src/feed-source.js#FeedSource
