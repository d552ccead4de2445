# Prometheus metrics of the process and of each route. They are served only in dev and test.
fastify_metrics:
  # To serve them in production, give the route a guard:
  # endpoint: { url: /metrics, onRequest: !import ./src/guards.js#onlyMonitoring }
  endpoint: ~

when@dev:
  fastify_metrics:
    endpoint: /metrics

when@test:
  fastify_metrics:
    endpoint: /metrics
    # Tests boot many apps in one process, where a metric can be registered only once.
    clearRegisterOnInit: true
