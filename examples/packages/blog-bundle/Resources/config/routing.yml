blog_list:
  path: /blog
  methods: GET
  controller: ./src/post-controller.js#PostController::list
  options: { menu: Blog }

blog_post:
  path: /blog/{slug}
  methods: GET
  controller: ./src/post-controller.js#PostController::show
