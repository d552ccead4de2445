import { expect } from 'chai';
import fc from 'fast-check';
import { Serializer } from '../../../src/bundles/serializer/index.js';
import { expectError } from '../../helpers/project.js';

const withNormalizers = (...normalizers) => new Serializer(() => normalizers, new Map());
const serializer = withNormalizers();

class Author {
  name = '';
}

class Post {
  static types = { author: Author, id: BigInt, home: URL, tags: [Set, String], votes: [Map, Number], replies: [Post] };
  title = '';
  created = new Date(0);
  extra;
  publish() {}
}

const data = {
  title: 'no',
  created: '2024-05-17T09:30:00.000Z',
  extra: { any: [1, null] },
  author: { name: 'Ada' },
  id: '9007199254740993',
  home: 'https://example.com/a',
  tags: ['a', 'b'],
  votes: { ada: 1 },
  replies: [{ title: 'Re', created: '1970-01-01T00:00:00.000Z', author: null }],
};

describe('the serializer', () => {
  it('reads and writes objects, lists, dates, maps, sets, big integers and URLs', () => {
    const post = serializer.denormalize(data, Post);
    expect(post).to.deep.include({
      created: new Date(data.created),
      id: 9007199254740993n,
      tags: new Set(['a', 'b']),
      votes: new Map([['ada', 1]]),
    });
    expect([post, post.author, post.home, post.replies[0]].map((each) => each.constructor)).to.deep.equal([
      Post,
      Author,
      URL,
      Post,
    ]);
    expect(serializer.normalize(post)).to.deep.equal(data);
    for (const format of ['json', 'yaml']) {
      expect(
        serializer.normalize(serializer.deserialize(serializer.serialize(post, format), Post, format)),
      ).to.deep.equal(data);
    }
    expect(serializer.serialize(post, 'yaml')).to.include('title: "no"');
  });

  it('keeps the keys of a map that are not text', () => {
    const map = new Map<unknown, unknown>([
      [1, 'number'],
      ['1', 'text'],
    ]);
    expect(serializer.deserialize(serializer.serialize(map), Map)).to.deep.equal(map);
  });

  it('gives back any plain data, in both formats', () => {
    const property = fc.property(
      fc.jsonValue({ stringUnit: 'binary-ascii' }),
      fc.constantFrom('json', 'yaml'),
      (value, format) => {
        const back = serializer.deserialize(serializer.serialize(value, format), Object, format);
        expect(JSON.stringify(back)).to.equal(JSON.stringify(value));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('reveals no more than JSON.stringify', () => {
    class Account {
      name = 'ada';
      method = () => {};
      missing = undefined;
      get hash() {
        return 'secret';
      }
    }
    const value = [new Account(), { password: 'secret', toJSON: () => ({ at: new Date(0) }) }, undefined];
    expect(serializer.serialize(value)).to.equal(JSON.stringify(value));
    expect(serializer.normalize({ a: { b: 1, c: 2 } }, 'json', { ignoredAttributes: ['c'] })).to.deep.equal({
      a: { b: 1 },
    });
  });

  it('names the path of a circular reference, and takes a repeated one', async () => {
    const author = { posts: [] };
    expect(serializer.serialize([author, author])).to.equal('[{"posts":[]},{"posts":[]}]');
    author.posts.push({ 'written by': author });
    const error = await expectError(
      () => serializer.serialize({ author }),
      'SERIALIZE_FAILED',
      'reference to $.author.',
    );
    expect(error.path).to.equal('$.author.posts[0]["written by"]');
    await expectError(() => serializer.serialize({ a: [new Date(NaN)] }), 'SERIALIZE_FAILED', 'At $.a[0]:', 'invalid');
    await expectError(() => serializer.serialize({ a: Promise.resolve() }), 'SERIALIZE_FAILED', 'At $.a:', 'Promise');
  });

  it('names the path of a value of the wrong shape', async () => {
    for (const [input, path] of [
      [[], '$'],
      [{ title: 5 }, '$.title'],
      [{ title: null }, '$.title'],
      [{ created: '2023-02-30' }, '$.created'],
      [{ created: '1' }, '$.created'],
      [{ id: 2 ** 53 }, '$.id'],
      [{ home: '/relative' }, '$.home'],
      [{ tags: 'a' }, '$.tags'],
      [{ votes: { ada: '1' } }, '$.votes.ada'],
      [{ votes: [['ada']] }, '$.votes[0]'],
      [{ replies: [{}, { author: { name: [] } }] }, '$.replies[1].author.name'],
    ]) {
      const error = await expectError(() => serializer.denormalize(input, Post), 'DESERIALIZE_FAILED', 'Expected');
      expect(error.path).to.equal(path);
    }
    const strict = () => serializer.denormalize({ titel: '' }, Post, 'json', { allowExtraAttributes: false });
    await expectError(strict, 'DESERIALIZE_FAILED', 'At $.titel:');
  });

  it('lets input choose no class and touch no prototype', async () => {
    const text = '{"__proto__":{"x":1},"constructor":{"prototype":{"x":1}},"publish":1,"extra":{"__proto__":{"x":1}}}';
    for (const format of ['json', 'yaml']) {
      const post = serializer.deserialize(text, Post, format);
      expect(Object.getPrototypeOf(post)).to.equal(Post.prototype);
      expect(Object.keys(post)).to.deep.equal(['title', 'created', 'extra']);
      expect([post.x, post.extra.x, ({} as never)['x']]).to.deep.equal([undefined, undefined, undefined]);
    }
    for (const yaml of ['!!js/function f', '!!set { a }', '!!binary YQ==', '%YAML 1.1\n---\n!!set { a }']) {
      await expectError(() => serializer.deserialize(yaml, Object, 'yaml'), 'DESERIALIZE_FAILED', 'tag');
    }
    await expectError(() => serializer.denormalize({}, 'Post'), 'INVALID_ARGUMENT', 'no class');
  });

  it('refuses malformed, endless and oversized input', async () => {
    const read =
      (text, format = 'json') =>
      () =>
        serializer.deserialize(text, Object, format);
    const bomb = [...'bcdefgh'].map((name, i) => `${name}: &${name} [${`*${'abcdefg'[i]},`.repeat(9)}]`).join('\n');
    await expectError(read('{'), 'DESERIALIZE_FAILED', 'not valid json');
    await expectError(read(Buffer.from([0x22, 0xe9, 0x22])), 'DESERIALIZE_FAILED', 'utf-8');
    await expectError(read('['.repeat(9000) + ']'.repeat(9000)), 'DESERIALIZE_FAILED', '512 levels');
    await expectError(read('a: &a [*a]', 'yaml'), 'DESERIALIZE_FAILED', 'circular');
    await expectError(read(`a: &a [x]\n${bomb}`, 'yaml'), 'DESERIALIZE_FAILED', 'alias');
    await expectError(read(`[&a x${', *a'.repeat(1001)}]`, 'yaml'), 'DESERIALIZE_FAILED', 'more than 1000 aliases');
    await expectError(read('a: 1\n"a": 2', 'yaml'), 'DESERIALIZE_FAILED', '"a" is there twice');
    await expectError(read('', 'xml'), 'ENCODER_NOT_FOUND', 'json, yaml');
    await expectError(read({}), 'INVALID_ARGUMENT', 'denormalize()');
    expect(read(Buffer.from('\uFEFF{\r\n"a": 1}'))()).to.deep.equal({ a: 1 });
  });

  it('refuses a class that it could not fill', async () => {
    await expectError(
      () => serializer.denormalize({ a: 1 }, class Empty {}),
      'INVALID_ARGUMENT',
      'Empty has no fields',
    );
  });
});

describe('normalizers', () => {
  class Reply extends Post {}

  function countAsks(types, answer = false) {
    let asks = 0;
    const custom = withNormalizers({
      getSupportedTypes: () => types,
      supportsNormalization: () => (asks++, answer),
      normalize: () => 'custom',
    });
    // Two formats, each with a list of three posts, two replies and an author. Each of those has one text.
    const value = [new Post(), new Post(), new Post(), new Reply(), new Reply(), new Author()];
    for (const format of ['json', 'json', 'yaml']) custom.normalize(value, format, { ignoredAttributes: ['created'] });
    return asks;
  }

  it('are asked as often as getSupportedTypes() says', () => {
    expect(countAsks(new Map([[Post, true]])), 'cached no').to.equal(2 * 2);
    expect(countAsks(new Map([[Post, true]]), true), 'cached yes').to.equal(2 * 2);
    expect(countAsks(new Map([[Post, false]])), 'each time').to.equal(3 * 5);
    expect(countAsks(new Map([[Post, null]])), 'never').to.equal(0);
    expect(countAsks({ Post: false, Reply: null }), 'the nearest class').to.equal(3 * 3);
    expect(countAsks({ [Author as never]: false }), 'a class as the key of an object').to.equal(3);
    expect(countAsks({ object: false, Post: null }), 'object').to.equal(3);
    expect(countAsks({ object: null, '*': true }), 'only the list and the texts').to.equal(2 * 2);
    expect(countAsks({ '*': false }), 'everything').to.equal(3 * 13);
  });

  it('can pass their value back to the serializer, which goes on to the next', () => {
    const adding = (key) => ({
      getSupportedTypes: () => ({ Post: true }),
      normalize: (post) => ({ ...custom.normalize(post), [key]: new URL(`https://example.com/${post.title}`) }),
    });
    const custom = withNormalizers(adding('outer'), adding('inner'));
    const result = custom.normalize(custom.denormalize(data, Post));
    expect(Object.keys(result).slice(-2)).to.deep.equal(['inner', 'outer']);
    expect([result.outer, result.replies[0].inner]).to.deep.equal(['https://example.com/no', 'https://example.com/Re']);
  });

  it('never recurse without end', async () => {
    const forPosts = (normalize) => ({ getSupportedTypes: () => ({ Post: true }), normalize });
    const viaObject = withNormalizers(forPosts((post) => viaObject.objectNormalizer.normalize(post)));
    const post = new Post();
    post.extra = [post];
    await expectError(() => viaObject.normalize(post), 'SERIALIZE_FAILED', 'At $.extra[0]:', 'circular');
    await expectError(
      () => withNormalizers(forPosts(() => new Post())).normalize(post),
      'SERIALIZE_FAILED',
      '512 levels',
    );
    await expectError(
      () => withNormalizers(forPosts(async () => 1)).normalize(post),
      'SERIALIZE_FAILED',
      'synchronous',
    );
    expect(withNormalizers(forPosts((same) => same)).normalize(new Post()).title).to.equal('');
  });

  it('denormalize too, and their errors get the path', async () => {
    const custom = withNormalizers({
      supportsDenormalization: (_, type) => type === Author,
      denormalize: (name, type) => custom.objectNormalizer.denormalize({ name: name.trim() }, type),
    });
    await expectError(() => custom.denormalize({ author: 5 }, Post), 'DESERIALIZE_FAILED', 'At $.author:', 'trim');
    expect(custom.denormalize({ author: ' Ada ' }, Post).author)
      .to.be.instanceOf(Author)
      .and.include({ name: 'Ada' });
  });
});

describe("a serializer's context", () => {
  it('is refused where it would go unheard', async () => {
    const ignoredAttributes = ['name'];
    await expectError(
      () => serializer.normalize(new Author(), { ignoredAttributes }),
      'INVALID_ARGUMENT',
      'after the format',
    );
    await expectError(
      () => serializer.denormalize({}, Author, { ignoredAttributes }),
      'INVALID_ARGUMENT',
      'after the format',
    );
    for (const key of ['ignoreAttributes', 'ignored_attributes']) {
      await expectError(
        () => serializer.serialize({}, 'json', { [key]: [] }),
        'INVALID_ARGUMENT',
        '"ignoredAttributes"',
      );
    }
    expect(serializer.normalize(new Author(), undefined, { ignoredAttributes, mine: 1 })).to.eql({});
  });
});
