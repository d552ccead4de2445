# A pool of PostgreSQL database connections: request.server.pg. It needs the package pg.
postgres:
  # Such as postgres://user:password@localhost/app
  connectionString: '%env(DATABASE_URL)%'
  # The most connections that one process opens.
  max: 10
