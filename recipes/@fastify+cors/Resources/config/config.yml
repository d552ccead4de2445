# Cross-origin requests (CORS): lets pages on other sites call this app.
cors:
  # The origins that may, such as https://example.com. None may until you list them.
  origin: []
  methods: GET,HEAD,POST,PUT,PATCH,DELETE
  # true lets those origins send cookies.
  credentials: false
