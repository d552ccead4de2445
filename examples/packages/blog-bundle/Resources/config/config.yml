blog:
  title: A blog
  front_page_posts: 10

services:
  blog.posts:
    class: ./src/posts.js#Posts
    arguments: ['%kernel.project_dir%', '%kernel.environment%']

  # A theme replaces this service.
  blog.layout:
    class: ./src/layout.js#Layout

  blog.write_command:
    class: ./src/write-command.js#WriteCommand

  feed.source:
    class: ./src/feed-source.js#FeedSource
