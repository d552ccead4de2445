# A shared Redis connection: request.server.redis. The boot waits until it is ready.
redis:
  # Such as redis://localhost:6379
  url: '%env(REDIS_URL)%'
  # keyPrefix: 'app:'
