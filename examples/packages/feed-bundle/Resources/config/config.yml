feed:
  limit: 20
