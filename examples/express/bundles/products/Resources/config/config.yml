products:
  currency: USD
  prices: { tea: 4, coffee: 5 }
