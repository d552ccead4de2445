import { HttpError } from 'bundleboot/kernel';

export class Push {
  constructor(commit, ref) {
    this.commit = commit;
    this.ref = ref;
    this.receivedAt = new Date();
  }
}

/** The latest pushes. A real app would keep them in its database. */
export class Pushes {
  #latest = [];

  add(push) {
    this.#latest = [push, ...this.#latest.slice(0, 19)];
  }

  list() {
    return this.#latest;
  }

  show({ params }) {
    const push = this.#latest.find(({ commit }) => commit === params.commit);
    if (!push) throw new HttpError(404);
    return push;
  }
}
