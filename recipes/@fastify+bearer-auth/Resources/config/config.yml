# Asks every request for an API key, sent as "Authorization: Bearer <key>".
bearer_auth:
  keys: ['%env(BEARER_AUTH_SECRET)%']
  # false leaves routes open, unless they have "fastify: { onRequest: 'fastify::verifyBearerAuth' }".
  addHook: true
