# Adds an ETag to responses, and answers 304 to a client whose cache has the content.
etag:
  # A weak tag holds for compressed and plain responses alike.
  weak: true
