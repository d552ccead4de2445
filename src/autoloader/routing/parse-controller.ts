import { splitReference } from '../../support/modules/split-reference.js';

export type ControllerName =
  | { kind: 'bundle'; bundle: string; exportName: string; methods: string[] }
  | { kind: 'service'; id: string; method: string | undefined }
  | { kind: 'module'; specifier: string; exportName: string; method: string | undefined };

/** Reads `BlogBundle:Post:show`, `service.id::method` or `./file.js#Class::method`. An id may look like a path. */
export function parseController(written: string, isService: (id: string) => boolean): ControllerName {
  const [, bundle, controller, action] = /^(\w+):([\w/\\]+):(\w+)$/.exec(written) ?? [];
  if (action !== undefined) {
    const exportName = `${controller!.replace(/[/\\]/g, '')}Controller`;
    return { kind: 'bundle', bundle: bundle!, exportName, methods: [action, `${action}Action`] };
  }
  const [, target = written, method] = /^(.+?)::?([\w$]+)$/.exec(written) ?? [];
  if (isService(target) || !/^\.|[#/]|\.[cm]?[jt]s$/.test(target)) return { kind: 'service', id: target, method };
  return { kind: 'module', ...splitReference(target), method };
}
