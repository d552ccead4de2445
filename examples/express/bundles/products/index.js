export class ProductsBundle {}

export function list(request, response) {
  const { router, config } = request.app.locals;
  response.json(Object.keys(config.products.prices).map((name) => router.generate('product', { name })));
}

export function show(request, response, next) {
  const { name } = request.params;
  const { prices, currency } = request.app.locals.config.products;
  if (!Object.hasOwn(prices, name)) return next();
  response.json({ name, price: `${prices[name]} ${currency}` });
}
