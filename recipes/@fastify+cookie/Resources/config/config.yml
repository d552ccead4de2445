# Reads and sets cookies: request.cookies and reply.setCookie().
cookie:
  # Needed for signed cookies only.
  # secret: '%env(COOKIE_SECRET)%'
  # The defaults of reply.setCookie().
  parseOptions:
    path: /
    sameSite: lax
