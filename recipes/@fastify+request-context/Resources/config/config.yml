# Values that follow a request through asynchronous calls: requestContext.get() and set().
request_context:
  # What each request starts with, as in { user: ~ }.
  defaultStoreValues: {}
