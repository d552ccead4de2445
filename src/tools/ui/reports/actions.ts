import { BundlebootError } from '../../../support/errors/bundleboot-error.js';
import type { ErrorCode } from '../../../support/errors/error-code.js';
import type { ActionState } from '../../inspect/action-states.js';
import type { ActionsReport } from '../protocol.js';
import { runCli } from '../run-cli.js';
import type { Site } from '../site.js';

/** The ledger's address may come from this environment's `.env` files, which the server does not take on. */
export async function reportActions(site: Site): Promise<ActionsReport> {
  const result = await runCli<ActionState[]>(site, ['actions']);
  if (result.problem === undefined) return { states: result.report };
  const { code = 'LEDGER_UNAVAILABLE', message } = result.problem;
  throw new BundlebootError(code as ErrorCode, message);
}
