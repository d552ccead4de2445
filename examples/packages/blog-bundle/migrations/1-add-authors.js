/** Each file in this folder runs once in each environment, before the blog boots. */
export function up(container) {
  container.get('blog.posts').change((post) => ({ author: 'The editors', ...post }));
  console.log('blog: gave each post an author');
}
