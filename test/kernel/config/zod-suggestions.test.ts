import { expect } from 'chai';
import { z } from 'zod';
import { judgeByStandard } from '../../../src/kernel/config/standard-faults.js';

describe('an unknown key of a Zod schema', () => {
  it('comes with the key that was meant, below lists and defaults too', async () => {
    const feed = z.strictObject({ title: z.string().optional() });
    const schema = z.strictObject({ per_page: z.number().default(10), feeds: z.array(feed).default([]) });
    const section = { perpage: 3, colour: 'red', feeds: [{ titel: 'News' }] };
    const { faults } = await judgeByStandard(schema, section, section);
    expect(faults.map(({ path, problem }) => `${path.join('.')} ${problem}`)).to.have.members([
      'perpage is an unknown key. Did you mean "per_page"?',
      'colour is an unknown key.',
      'feeds.0.titel is an unknown key. Did you mean "title"?',
    ]);
  });
});
