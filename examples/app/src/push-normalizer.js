import { Push } from './pushes.js';

/** Adds a link to each push that the serializer writes. */
export class PushNormalizer {
  static inject = ['serializer.normalizer.object', 'router'];

  constructor(objects, router) {
    this.objects = objects;
    this.router = router;
  }

  getSupportedTypes() {
    return new Map([[Push, true]]);
  }

  normalize(push, format, context) {
    const href = this.router.generate('push', { commit: push.commit });
    return { href, ...this.objects.normalize(push, format, context) };
  }
}
