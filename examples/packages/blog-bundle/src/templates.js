import { readFileSync } from 'node:fs';
import { fill } from '@acme/html';

/** The files in Resources/views. A theme or the app may override each of them. */
export class Templates {
  static inject = ['kernel'];

  constructor(kernel) {
    this.kernel = kernel;
  }

  render(name, values) {
    return fill(readFileSync(this.kernel.locateResource(`@BlogBundle/Resources/views/${name}`), 'utf8'), values);
  }
}
