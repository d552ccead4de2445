import { Push } from './pushes.js';

/** Gets each event whose signature is GitHub's. */
export class OnPush {
  static inject = ['app.pushes'];

  constructor(pushes) {
    this.pushes = pushes;
  }

  consume({ name, payload }) {
    if (name === 'push') this.pushes.add(new Push(payload.after, payload.ref));
  }
}
