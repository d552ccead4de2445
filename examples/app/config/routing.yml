home:
  path: /
  methods: GET
  controller: ./src/home-controller.js#HomeController::show

# The routes of every active bundle.
bundles:
  resource: .
  type: bootstrap
