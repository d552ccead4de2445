import { basename } from 'node:path';
import { listEnvironments } from '../../check/environments.js';
import type { AppInfo } from '../protocol.js';
import { projectOf, type Site } from '../site.js';

/** Never fails: the page needs it to show any view, and the views report what is broken. */
export async function reportApp(site: Site): Promise<AppInfo> {
  const { dir, environment } = site;
  try {
    const project = projectOf(site);
    return { name: project.name ?? basename(dir), environment, environments: await listEnvironments(project) };
  } catch {
    return { name: basename(dir), environment, environments: [environment] };
  }
}
