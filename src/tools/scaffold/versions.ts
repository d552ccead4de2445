import own from '../../../package.json' with { type: 'json' };

/** The ranges that generated projects ask for: those that this version is built and tested with. */
export const VERSIONS = {
  bundleboot: `^${own.version}`,
  fastify: own.peerDependencies.fastify,
  node: own.engines.node,
  nodeTypes: own.devDependencies['@types/node'],
  typescript: own.devDependencies.typescript,
};
