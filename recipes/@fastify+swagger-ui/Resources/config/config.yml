# The OpenAPI documentation page, in dev and test only.
# To publish it, put this under "bundles" in the app's autoload.json:
# "SwaggerUiBundle": { "environments": "all" }
swagger_ui:
  routePrefix: /documentation
  uiConfig:
    # Or full, or none.
    docExpansion: list
