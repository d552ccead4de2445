# WebSocket connections on routes.
# The controller of a route with "fastify: { websocket: true }" gets the socket and the request.
websocket:
  options:
    # The largest message, in bytes.
    maxPayload: 1048576
