import { z } from 'zod';
import { inputKind, values } from '#libs/contracts';
import { type Fact, notice } from '#libs/lifecycle';

const text = z.string();
const optional = text.nullable();

/** Trades are nearly all the facts, and a list of values is half the size of an object and twice as quick. */
const packedTrade = z.compile(
  z.tuple([text, text, values.right, text, z.int(), text, text, text, text, optional, optional, optional]),
);

/** The same content always gives the same text. */
export function packData({ type, data }: Fact['input']): string {
  if (type !== 'trade.executed') return JSON.stringify(data);
  const { product, expiry, right, strike, quantity, buyer, seller, premium, cabinet, tradedAt } = data;
  // prettier-ignore
  return JSON.stringify([
    product, expiry, right, strike, quantity, buyer.member, buyer.account, seller.member, seller.account,
    premium, cabinet, tradedAt,
  ]);
}

export function unpackInput(id: string, type: string, packed: string): Fact['input'] {
  const content: unknown = JSON.parse(packed);
  if (type !== 'trade.executed')
    return (inputKind(type)?.schema ?? notice).parse({ id, type, data: content });
  const trade = packedTrade.parse(content);
  const data = {
    product: trade[0],
    expiry: trade[1],
    right: trade[2],
    strike: trade[3],
    quantity: trade[4],
    buyer: { member: trade[5], account: trade[6] },
    seller: { member: trade[7], account: trade[8] },
    premium: trade[9] ?? undefined,
    cabinet: trade[10] ?? undefined,
    tradedAt: trade[11] ?? undefined,
  };
  return { id, type: 'trade.executed', data };
}
