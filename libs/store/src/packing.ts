import { z } from 'zod';
import { type DataOf, type InputOf, inputKind, values } from '#libs/contracts';
import { type Fact, notice, type Place } from '#libs/lifecycle';

// What the `content` of a fact holds. Every later release must go on reading it.

export interface TradeFact extends Fact {
  readonly input: InputOf<'trade.executed'>;
}

export interface StoredBlock extends Place {
  readonly content: string;
}

const text = z.string();
const optional = text.nullable();

/** Trades are nearly all the facts, and a list of values is half the size of an object and twice as quick. */
const deal = [values.right, text, z.int(), text, text, text, text, optional, optional, optional] as const;

/** Its product and expiry, then the deal. */
const packedTrade = z.compile(z.tuple([text, text, ...deal]));

/** The product and expiry, then for each trade: its time and position less the block's own, the deal, and its id. */
const packedBlock = z.compile(z.tuple([text, text, z.array(z.tuple([z.int(), z.int(), ...deal, text]))]));

type PackedTrade = z.infer<typeof packedTrade> | z.infer<typeof packedBlock>[2][number];

function packTrade<Lead>(first: Lead, second: Lead, trade: DataOf<'trade.executed'>): unknown[] {
  const { right, strike, quantity, buyer, seller, premium, cabinet, tradedAt } = trade;
  // prettier-ignore
  return [
    first, second, right, strike, quantity, buyer.member, buyer.account, seller.member, seller.account,
    premium, cabinet, tradedAt,
  ];
}

function unpackTrade(id: string, product: string, expiry: string, trade: PackedTrade): TradeFact['input'] {
  const data = {
    product,
    expiry,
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

/** The same content always gives the same text. */
export function packInput({ type, data }: Fact['input']): string {
  return JSON.stringify(type === 'trade.executed' ? packTrade(data.product, data.expiry, data) : data);
}

export function unpackInput(id: string, type: string, content: string): Fact['input'] {
  const data: unknown = JSON.parse(content);
  if (type !== 'trade.executed') return (inputKind(type)?.schema ?? notice).parse({ id, type, data });
  const trade = packedTrade.parse(data);
  return unpackTrade(id, trade[0], trade[1], trade);
}

export function packBlock(trades: readonly [TradeFact, ...TradeFact[]]): string {
  const [first] = trades;
  const packed = trades.map(({ at, position, input }) => {
    const trade = packTrade(at - first.at, position - first.position, input.data);
    trade.push(input.id);
    return trade;
  });
  return JSON.stringify([first.input.data.product, first.input.data.expiry, packed]);
}

export function unpackBlock({ at, lane, position, content }: StoredBlock): TradeFact[] {
  const [product, expiry, trades] = packedBlock.parse(JSON.parse(content));
  return trades.map((trade) => ({
    at: at + trade[0],
    lane,
    position: position + trade[1],
    input: unpackTrade(trade[12], product, expiry, trade),
  }));
}
