# Content negotiation: request.accepts(), request.type() and request.language().
accepts:
  # true adds the same methods to the reply.
  decorateReply: false
