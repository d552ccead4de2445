blog:
  title: News from the shop
