export class WriteCommand {
  static inject = ['blog.posts', 'router'];
  static tags = [
    {
      name: 'console.command',
      command: 'blog:write',
      description: 'Publish a post',
      arguments: { '<title>': 'Its title', '<text>': 'Its text' },
    },
  ];

  constructor(posts, router) {
    this.posts = posts;
    this.router = router;
  }

  execute({ args }) {
    const { slug } = this.posts.add(args.title, args.text);
    console.log(`Published ${this.router.generate('blog_post', { slug })}`);
  }
}
