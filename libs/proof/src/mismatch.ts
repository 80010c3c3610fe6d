/** Names each field that is not as expected. */
export function mismatch(expected: object, found: object): string {
  return Object.entries(expected)
    .filter(([field, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(found, field)))
    .map(
      ([field, value]) =>
        `${field} is ${JSON.stringify(Reflect.get(found, field))}, not ${JSON.stringify(value)}`,
    )
    .join('; ');
}
