// TypeScript as users write it. Each `@ts-expect-error` shows that a type has not become `any`.

export const AUTOLOADER = `import { ActionManager, BundlebootError, BundlesAutoloader, type ActionContext } from 'bundleboot';

declare const unset: undefined;
const options = { actions: unset, exclude: unset, ledger: unset, onWarning: unset, build: unset };
export const autoloader = new BundlesAutoloader<{ mount(): void }>('.', unset, [], options);
export const plan = autoloader.getPlan();
export const error = new BundlebootError('INVALID_CONFIG', 'No.', { file: unset, fix: unset });
export class Actions extends ActionManager {
  override packageInstalledPreBoot({ version }: ActionContext) { return version; }
}
// @ts-expect-error
void autoloader.getBundles().then(([bundle]) => bundle?.unmount());
`;

export const KERNEL = `import { AsEventListener, Bundle, defineBundle, Kernel, Route, type ContainerBuilder, type RequestEvent } from 'bundleboot/kernel';
import { Serializer } from 'bundleboot/serializer';
import { AbstractRequestParser, RemoteEvent } from 'bundleboot/webhook';

export const kernel = new Kernel({ environment: process.env.NODE_ENV, dir: process.env.DIR });
void kernel.listen({ host: process.env.HOST });
kernel.container.get('router').generate('home', {}, { absolute: undefined });
export const date: Date = kernel.container.get(Serializer).deserialize('"2026-01-02"', Date);
export class Mailer {
  @AsEventListener('kernel.request', { priority: undefined }) check(event: RequestEvent) { return event.request.url; }
  @Route('/mail', { name: process.env.NAME }) send() {}
}
export class MailBundle extends Bundle {
  override build(container: ContainerBuilder) { container.register('mailer', Mailer, { shared: undefined }); }
}
declare const configSchema: { '~standard': { validate(value: unknown): { value: { size: number } } | { issues: [] } } };
export const TypedBundle = defineBundle({
  configSchema,
  build(container, config) {
    container.decorate('logger', (inner) => inner.child({ size: config.size.toFixed() }));
    // @ts-expect-error
    return config.colour;
  },
});
export class Parser extends AbstractRequestParser {
  protected doParse() { return new RemoteEvent('a', '1', {}); }
}
declare module 'bundleboot/kernel' {
  interface ServiceMap { FORMAT: Mailer }
}
kernel.container.get('FORMAT').send();
// @ts-expect-error
kernel.container.get('logger').shout();
`;

/** An ESM app takes a class from a CommonJS bundle. */
export const MIXED = `import type { Bundle, Kernel } from 'bundleboot/kernel';
import { kernel, MailBundle } from './kernel.cjs';

export const both: [Kernel, Bundle] = [kernel, new MailBundle()];
`;
