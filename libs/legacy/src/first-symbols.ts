/** Built in before edition 3. A house may have given any other symbol a meaning of its own. */
export const FIRST_SYMBOLS = {
  futures: ['ZW', 'ZC'],
  products: ['ZCW', 'CW2010', 'OZC', 'OZC-W', 'OCD', 'OCD-W'],
};
