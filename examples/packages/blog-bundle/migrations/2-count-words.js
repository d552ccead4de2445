export function up(container) {
  container.get('blog.posts').change((post) => ({ ...post, words: post.text.split(/\s+/).length }));
  console.log("blog: counted each post's words");
}
