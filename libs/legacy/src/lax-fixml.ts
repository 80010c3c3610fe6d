type Attributes = Readonly<Record<string, string | undefined>>;

/** How a `PosMntReq` was read before `readsFixmlStrictly`: in any version, by any lone `Qty`, and as naming no other. */
export const LAX_PARTS = {
  checkVersion: () => undefined,
  quantityIn: (quantities: readonly Attributes[]) =>
    (quantities.length === 1 ? quantities[0] : quantities.find(({ Typ }) => Typ === 'EX'))?.Long,
  referentOf: () => undefined,
};
