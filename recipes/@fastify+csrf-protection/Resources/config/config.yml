# CSRF tokens for forms: reply.generateCsrf() makes one.
# A route checks it with "fastify: { preHandler: 'fastify::csrfProtection' }". No other route is guarded.
csrf_protection:
  # Where a visitor's secret is kept. Or '@fastify/session', or '@fastify/secure-session'.
  sessionPlugin: '@fastify/cookie'
  cookieOpts: { path: /, sameSite: strict, httpOnly: true, secure: auto }
