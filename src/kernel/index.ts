import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import type { EventDispatcher } from './events/event-dispatcher.js';
import type * as http from './http/kernel-events.js';
import type { Kernel } from './kernel.js';
import type { PackageEvent } from './lifecycle/package-event.js';
import type { Router } from './routes/router.js';

export { Bundle, defineBundle } from './bundle.js';
export { Kernel, type KernelOptions } from './kernel.js';
export type { ConfigLoader } from './config/config-loader.js';
export type { ListenOptions } from './http/listener.js';
export type { Middleware } from './http/mount.js';

export type { ContainerBuilder } from './container/container-builder.js';
export { Container } from './container/container.js';
export type { Reference } from './container/reference.js';
export type { GlobOptions, ServiceOptions } from './container/service-options.js';
export type { ServiceClass, ServiceId, ServiceMap, TaggedService } from './container/types.js';
export { compileExpression, type Expression, type ExpressionOptions } from './expression/compile.js';
export { AsTagged, type Decorator, type Tag } from './metadata.js';

export { HttpError } from './http/http-error.js';
export type { Controller, KernelRequest } from './http/types.js';
export type { GenerateOptions } from '../autoloader/host.js';
export { Router } from './routes/router.js';
export type { ControllerReference, ImportOptions, RouteConfigurator } from './routes/route-configurator.js';
export { Route, type RouteOptions } from './routes/route-decorator.js';

export { AsEventListener, type ListenerOptions } from './events/as-event-listener.js';
export { Event, EventDispatcher, type EventMap, type Listener } from './events/event-dispatcher.js';
export type { EventSubscriber, SubscribedEvents } from './events/subscriptions.js';
export type {
  ControllerArgumentsEvent,
  ControllerEvent,
  ExceptionEvent,
  KernelEvent,
  RequestEvent,
  ResponseEvent,
  ViewEvent,
} from './http/kernel-events.js';
export type { PackageEvent } from './lifecycle/package-event.js';

export { AsCommand, type CommandInput, type CommandOptions } from './console/as-command.js';

declare module './events/event-dispatcher.js' {
  interface EventMap {
    'kernel.request': http.RequestEvent;
    'kernel.controller': http.ControllerEvent;
    'kernel.controller_arguments': http.ControllerArgumentsEvent;
    'kernel.view': http.ViewEvent;
    'kernel.response': http.ResponseEvent;
    'kernel.finish_request': http.KernelEvent;
    'kernel.terminate': http.KernelEvent;
    'kernel.exception': http.ExceptionEvent;
    'bundleboot.package_installed': PackageEvent;
    'bundleboot.package_updated': PackageEvent;
    'bundleboot.package_uninstalled': PackageEvent;
  }
}

declare module './container/types.js' {
  interface ServiceMap {
    kernel: Kernel;
    router: Router;
    event_dispatcher: EventDispatcher;
    logger: FastifyBaseLogger;
    fastify: FastifyInstance;
  }
}
