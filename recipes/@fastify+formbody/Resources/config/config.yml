# Parses form posts (application/x-www-form-urlencoded) into request.body.
formbody:
  # In bytes. By default it is the server's limit.
  # bodyLimit: 1048576
