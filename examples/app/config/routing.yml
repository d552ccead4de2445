home:
  path: /
  methods: GET
  controller: ./src/home-controller.js#HomeController::show

# These return objects, which the serializer writes as JSON or YAML.
pushes:
  path: /pushes.{_format<json|yaml>}
  methods: GET
  defaults: { _format: json }
  controller: app.pushes::list
  options: { menu: Pushes from GitHub }

push:
  path: /pushes/{commit}
  methods: GET
  controller: app.pushes::show

# The routes of every active bundle.
bundles:
  resource: .
  type: bootstrap
