products:
  path: /products
  methods: GET
  controller: ./index.js#list

product:
  path: /products/{name<[a-z]+>}
  methods: GET
  controller: ./index.js#show
