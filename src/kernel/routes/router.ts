import { RouteTable } from '../../autoloader/host.js';
import { SERVICE_ID } from '../container/service-id.js';

/** The app's routes: matches requests to them, and generates URLs from their names. */
export class Router extends RouteTable {
  /** @internal */
  static readonly [SERVICE_ID] = 'router';
}
