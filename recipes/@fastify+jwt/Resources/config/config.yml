# JSON Web Tokens for authentication: reply.jwtSign() makes one, and request.jwtVerify() checks it.
# No route is guarded until it calls request.jwtVerify().
jwt:
  secret: '%env(JWT_SECRET)%'
  sign:
    expiresIn: 1h
  # To take the token from a cookie too, with @fastify/cookie:
  # cookie: { cookieName: token, signed: false }
