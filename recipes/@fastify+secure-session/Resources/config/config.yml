# Sessions that are kept in an encrypted cookie: request.session.get() and set().
parameters:
  # Its property of the request. The recipe of @fastify/session, which needs this name, changes it to secureSession.
  secure_session.name: session

secure_session:
  # 32 random bytes in Base64, as "openssl rand -base64 32" gives them.
  key: '%env(SECURE_SESSION_SECRET)%'
  sessionName: '%secure_session.name%'
  cookieName: session
  # In seconds.
  expiry: 86400
  cookie: { path: /, httpOnly: true, sameSite: lax, secure: true }

when@dev: &plain-http
  secure_session:
    cookie: { secure: false }
when@test: *plain-http
