import { expect } from 'chai';
import { makeProject } from '../../helpers/project.js';

async function messagesOf(files, kind) {
  const { stdout } = await makeProject(files).cli(['check', '--json', kind]);
  return JSON.parse(stdout).problems.map(({ message }) => message);
}

describe("check's advice", () => {
  it("names a migration's export, and a placeholder with a colon, in a package", async () => {
    const messages = await messagesOf(
      {
        'package.json': JSON.stringify({
          name: 'memo',
          version: '1.0.0',
          type: 'module',
          private: true,
          main: 'index.js',
        }),
        'autoload.json': JSON.stringify({ bundles: { MemoBundle: '' }, migrations: './migrations' }),
        'index.js': 'export class MemoBundle {}',
        'migrations/1.js': 'export default () => {};',
        'Resources/config/routing.yml': 'memo: { path: "/memo/:id" }',
      },
      '--package',
    );
    expect(messages).to.have.length(2);
    expect(messages[0]).to.match(/Its exports are: default\.\nFix: Export up\(container, context\)[^\n]*$/);
    expect(messages[1]).to.match(/is fixed text.*\nFix: Write \{id\}\.$/);
  });

  it('names a file that tests read, for a variable that only .env.local sets', async () => {
    const files = {
      'package.json': '{}',
      'config/config.yml': 'parameters: { key: "%env(MEMO_KEY)%" }\nkernel: { base_url: "%key%" }',
      '.env.local': 'MEMO_KEY=http://localhost',
    };
    expect((await messagesOf(files, '--app')).join())
      .to.include('MEMO_KEY is not set')
      .and.include('use .env.test');
    expect(await messagesOf({ ...files, '.env.test': files['.env.local'] }, '--app')).to.eql([]);
  });
});
