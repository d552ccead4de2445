# Security headers, such as Content-Security-Policy and Strict-Transport-Security.
helmet:
  contentSecurityPolicy:
    # These replace Helmet's defaults one by one, as in: imgSrc: ["'self'", https://images.example.com]
    directives: {}

when@dev:
  # Development is on plain HTTP, so browsers must not be sent to HTTPS.
  helmet:
    strictTransportSecurity: false
    contentSecurityPolicy:
      directives: { upgradeInsecureRequests: ~ }
