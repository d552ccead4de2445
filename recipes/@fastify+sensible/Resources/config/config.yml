# Helpers for HTTP errors and caching, such as reply.notFound() and reply.cacheControl().
sensible:
  # Adds the schema of its errors under this id, for responses to refer to.
  # sharedSchemaId: HttpError
