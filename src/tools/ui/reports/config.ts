import { appParameters } from '../../../autoloader/app-parameters.js';
import { loadConfig } from '../../../autoloader/config/load-config.js';
import { formatPlace } from '../../../support/errors/bundleboot-error.js';
import { messageOf } from '../../../support/errors/thrown.js';
import { makePlan } from '../../../autoloader/plan/make-plan.js';
import { listConfigValues } from '../../inspect/config-values.js';
import type { ConfigReport } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

/** No environment is given to the parameters, so `%env()%` stays as it is written. */
export async function reportConfig(site: Site): Promise<ConfigReport> {
  const project = projectOf(site);
  const { reader, plan } = await makePlan(project);
  const config = await loadConfig(reader, plan.sources);
  const warnings = new Set(config.warnings);
  const parameters = appParameters(project, { config, plan });
  const resolve = parameters.resolve.bind(parameters);
  // One parameter that only code sets must not hide all other values.
  parameters.resolve = (value, where) => {
    try {
      return resolve(value, where);
    } catch (error) {
      warnings.add(messageOf(error));
      return value;
    }
  };
  const values = listConfigValues(config, parameters).map(({ key, value, source }) => ({
    key,
    value: JSON.stringify(value),
    source: { package: source.package, place: formatPlace(source) },
  }));
  return { values, warnings: [...warnings] };
}
