# POST /webhook/github. To have it in production, move "webhook" and "services" to config.yml, and set the variable.
parameters:
  env(GITHUB_WEBHOOK_SECRET): only-for-dev

webhook:
  routing:
    github: { service: webhook.parser.github, secret: '%env(GITHUB_WEBHOOK_SECRET)%' }

services:
  app.on_push:
    class: ./src/on-push.js#OnPush
    tags: [{ name: remote_event.consumer, consumer: github }]

# The OpenAPI page, at /documentation.
swagger:
  openapi: { info: { title: '%site_name%', version: 1.0.0 } }
