/** The settings of a house that clears meal in cents a ton. */
export const MEAL_IN_CENTS = {
  futures: {
    ZM: {
      months: [1, 3, 5, 7, 8, 9, 10, 12],
      tick: '10',
      dollarsPerCent: '1',
      plausible: { low: '10000', high: '90000' },
    },
  },
  products: {
    OZM: {
      name: 'Meal',
      futures: ['ZM'],
      style: 'american',
      strikeInterval: '500',
      premiumTick: '5',
      strikesEachSide: 0,
      premiumLimit: false,
    },
  },
};
