debug_routes:
  path: /_debug
  methods: GET
  controller: DebugBundle:Routes:list
  options: { menu: Routes }
