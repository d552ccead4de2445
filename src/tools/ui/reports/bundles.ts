import { formatPlace } from '../../../support/errors/bundleboot-error.js';
import { buildGraph } from '../../inspect/build-graph.js';
import { makePlan } from '../../../autoloader/plan/make-plan.js';
import { switchedOffRecipes } from '../../inspect/recipes.js';
import { planWarnings } from '../../inspect/warnings.js';
import { explain, explainBundle } from '../../inspect/why.js';
import type { BundleInfo, BundlesReport } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

export async function reportBundles(site: Site): Promise<BundlesReport> {
  const draft = await makePlan(projectOf(site));
  const { plan, declared } = draft;
  const unread = new Set([
    ...plan.skipped.flatMap((each) => (each.name === undefined ? each.package : [])),
    ...switchedOffRecipes(draft).map((each) => each.package),
    ...plan.absent,
  ]);
  const all = [
    ...declared.map((bundle) => explainBundle(bundle, draft)),
    ...[...unread].flatMap((name) => explain(name, draft).filter((each) => each.name === undefined)),
  ].map((each): BundleInfo => {
    const bundle = each.position === undefined ? undefined : plan.bundles[each.position - 1];
    const declaredBy = each.declaredBy.map(({ source, ...rest }) => ({ ...rest, place: formatPlace(source) }));
    return {
      ...each,
      declaredBy,
      name: each.name ?? each.package,
      version: bundle?.version,
      configKey: bundle?.configKey,
    };
  });
  return {
    loaded: all.filter(({ position }) => position !== undefined),
    skipped: all.filter(({ position }) => position === undefined),
    graph: buildGraph(draft),
    warnings: planWarnings(plan),
  };
}
