parameters:
  site_name: Field Notes

# The app's config loads after the bundles', so this replaces the blog's own title.
blog:
  title: '%site_name%'

services:
  app.pushes:
    class: ./src/pushes.js#Pushes
  app.push_normalizer:
    class: ./src/push-normalizer.js#PushNormalizer
    tags: [serializer.normalizer]
