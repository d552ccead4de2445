feed:
  path: /feed.json
  methods: GET
  controller: feed.controller::handle
  options: { menu: Feed }
