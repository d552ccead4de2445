# Compresses responses with Brotli, gzip or deflate, and inflates compressed request bodies.
compress:
  # Smaller responses are sent as they are, in bytes.
  threshold: 1024
  # encodings: [br, gzip]
  # globalDecompression: false
