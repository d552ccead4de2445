import { Kernel } from '../../../src/kernel/index.js';
import { makeProject } from '../../helpers/project.js';
import { CHECKS, withKernel } from './fetch-checks.js';

describe('a Request', () => {
  const { dir } = makeProject();
  for (const [title, check] of Object.entries(CHECKS)) it(title, () => withKernel(Kernel, dir, check));
});
