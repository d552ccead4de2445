products: { currency: EUR }
