# Makes an OpenAPI document from the routes and their schemas. @fastify/swagger-ui shows it.
swagger:
  openapi:
    info:
      title: API
      version: 1.0.0
    # components:
    #   securitySchemes:
    #     token: { type: http, scheme: bearer }
