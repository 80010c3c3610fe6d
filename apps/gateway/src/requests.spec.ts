import { requestOf } from './requests';

const SERIES = { product: 'ZCW', expiry: '2018-12', right: 'put', strike: '150' };
const cancel = (member, cancels) =>
  requestOf({ member, name: 'ann' }, 'instruction.submitted', {
    ...SERIES,
    id: 'R2',
    account: 'house',
    action: 'abandon',
    quantity: 0,
    cancels,
  });

describe('the id that a member cancels', () => {
  it("is one of that member's, like the request's own", () => {
    expect(cancel('A', 'R1')).toMatchObject({ id: 'A:R2', data: { cancels: 'A:R1' } });
    expect(cancel('A', undefined).data.cancels).toBeUndefined();
  });

  it("must fit beside the member's name", () => {
    expect(() => cancel('M'.repeat(150), 'x'.repeat(128))).toThrow('cancels is too long');
  });
});
