import { expect } from 'chai';
import { autoload, declaring } from '../../helpers/autoload.js';
import { makeProject } from '../../helpers/project.js';

const meantIn = ({ warnings }) =>
  warnings.flatMap(
    (text) => /"([^"]+)"[^"]*(?:"\w+" setting)?[^"]*Did you mean "(.+)"/.exec(text)?.slice(1).join(' ') ?? [],
  );

describe('a name that is not installed', () => {
  const makeApp = () =>
    makeProject()
      .install('@acme/theme', declaring('ThemeBundle'))
      .install('blog', declaring('BlogBundle'))
      .install('shop', declaring('ShopBundle'))
      .install('ordinary', { json: { dependencies: { 'deep-bundle': '*' } } })
      .install('deep-bundle', declaring('DeepBundle', { as: null }));

  it('warns in "overrides" if it is nearly one that is, unless the app gives it', async () => {
    const slips = ['themeBundle', 'ThemBundle', 'ThemeBundel', 'Theme', '@acme/theme'];
    const overrides = [...slips, 'BlgoBundle', 'LogBundle', 'ShipBundle', 'SiteBundel', 'ForumBundle'];
    const app = makeApp().install('site', declaring({ SiteBundle: { overrides } }));
    const plan = await autoload(app).getPlan();
    expect(meantIn(plan)).to.eql([...slips.map((name) => `${name} ThemeBundle`), 'BlgoBundle BlogBundle']);
    expect(plan.warnings.at(-1)).to.match(/^site: node_modules\/site\/autoload.json:3/);
    expect(meantIn(await autoload(app, 'dev', [new (class BlgoBundle {})()]).getPlan())).to.have.length(slips.length);
  });

  for (const [settings, expected] of [
    [
      { exclude: ['themeBundle', 'blgo', '@acem/theme'] },
      ['themeBundle ThemeBundle', 'blgo blog', '@acem/theme @acme/theme'],
    ],
    [
      { exclude: ['theme', '@acem/*', 'shop*bundle'] },
      ['theme @acme/theme', '@acem/* @acme/theme', 'shop*bundle ShopBundle'],
    ],
    [{ allow: ['deep-bundel', 'DeepBundle'] }, ['deep-bundel deep-bundle', 'DeepBundle deep-bundle']],
    [
      { exclude: ['blog', 'BlogBundle', 'ship', '@other/theme', '*-debug', 'ordinary'], allow: ['deep-*', '@acme/*'] },
      [],
    ],
  ]) {
    it(`warns ${expected.length} times for ${JSON.stringify(settings)}`, async () => {
      expect(meantIn(await autoload(makeApp(), 'dev', [], settings).getPlan())).to.eql(expected);
    });
  }
});
