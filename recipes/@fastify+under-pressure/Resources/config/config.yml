# Sheds load: answers 503 while the process is overloaded.
under_pressure:
  # In milliseconds.
  maxEventLoopDelay: 1000
  # maxHeapUsedBytes: 1000000000
  # The Retry-After header, in seconds.
  retryAfter: 10
  # A route for health checks.
  # exposeStatusRoute: /status
