# Sessions that are kept on the server: request.session.
session:
  # At least 32 characters.
  secret: '%env(SESSION_SECRET)%'
  # They are kept in memory, which grows and is lost at a restart. For production, give a store:
  # store: !import ./src/session-store.js#store
  saveUninitialized: false
  # maxAge is in milliseconds. A secure cookie is set only over HTTPS: behind a proxy, set kernel.trusted_proxies.
  cookie: { maxAge: 86400000, httpOnly: true, sameSite: lax, secure: true }

parameters:
  # If @fastify/secure-session is installed too, it moves to request.secureSession.
  secure_session.name: secureSession

when@dev: &plain-http
  session:
    cookie: { secure: false }
when@test: *plain-http
