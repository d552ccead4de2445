# A rate limit: answers 429 to a client that sends too many requests.
# Each process counts by IP address. Behind a proxy, set kernel.trusted_proxies, or all clients count as one.
# A route sets its own with "fastify: { config: { rateLimit: { max: 5 } } }".
rate_limit:
  max: 1000
  timeWindow: 1 minute
  # allowList: [127.0.0.1]
