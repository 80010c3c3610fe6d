import { useState } from 'preact/hooks';
import type { PositionsView, PositionView, SubjectHeading } from '#libs/board';
import type { Api } from '../api';
import { Figures, Moneyness, PriceBadge } from '../figures';
import { dollars, grouped, sumOfDollars } from '../format';
import { useView } from '../hooks';
import { Pager, Search } from '../pager';
import { type Column, Table } from '../table';
import { type Draft, InstructionDialog } from './instruction';

const ROWS = 15;
const A_PRICE = /^-?\d{1,6}(\.\d{0,4}|'[0-7])?$/;

function outcomeOf({ long, short, exercised, basis, moneyness }: PositionView): string {
  if (exercised === undefined) return 'No price yet';
  const left = long - exercised;
  const rest = moneyness !== 'in' ? 'expire' : basis === 'threshold' ? 'abandoned by threshold' : 'abandoned';
  return [
    exercised > 0 && `${grouped(exercised)} exercised`,
    left > 0 && `${grouped(left)} ${rest}`,
    short > 0 &&
      (moneyness === 'in' ? `up to ${grouped(short)} assigned` : 'assigned only if a holder instructs'),
  ]
    .filter(Boolean)
    .join(', ')
    .replace(/^./, (first) => first.toUpperCase());
}

const count = (amount: number) => (amount === 0 ? '' : grouped(amount));
const money = (amount = '0.00') => (amount === '0.00' ? '' : dollars(amount));

const COLUMNS: Column<PositionView>[] = [
  { heading: 'Account', cell: ({ account }) => <bdi>{account}</bdi>, class: 'wrap' },
  { heading: 'Series', cell: ({ strike, right }) => <b>{`${strike} ${right}`}</b> },
  { heading: 'Money', cell: ({ inTheMoneyBy }) => <Moneyness by={inTheMoneyBy} /> },
  { heading: 'Long', cell: ({ long }) => count(long), class: 'number' },
  { heading: 'Short', cell: ({ short }) => count(short), class: 'number' },
  { heading: 'If you do nothing more', cell: outcomeOf },
  { heading: 'Collects', cell: ({ collects }) => money(collects), class: 'number' },
  { heading: 'May pay', cell: ({ mayPay }) => money(mayPay), class: 'number' },
];

/** What there is to decide comes first: those with an instruction, then the nearest to the money. It only orders. */
function byUrgency(a: PositionView, b: PositionView): number {
  const distance = ({ inTheMoneyBy = '0' }: PositionView) => Math.abs(Number(inTheMoneyBy));
  return Number(!a.instruction) - Number(!b.instruction) || distance(a) - distance(b) || b.long - a.long;
}

function matches({ account, strike, right, moneyness, long, short }: PositionView, word: string): boolean {
  const side = [long > 0 && 'long', short > 0 && 'short'];
  return [strike, right, moneyness, ...side].includes(word) || account.toLowerCase().includes(word);
}

function figuresOf(positions: PositionView[]) {
  const sum = (of: (position: PositionView) => number) =>
    grouped(positions.reduce((total, one) => total + of(one), 0));
  const priced = positions.some(({ moneyness }) => moneyness) || undefined;
  return {
    Long: sum(({ long }) => long),
    'To be exercised': priced && sum(({ exercised = 0 }) => exercised),
    'Exercises collect': priced && dollars(sumOfDollars(positions.map(({ collects }) => collects))),
    Short: sum(({ short }) => short),
    'Short in the money': priced && sum(({ short, moneyness }) => (moneyness === 'in' ? short : 0)),
    'If all assigned, pay': priced && dollars(sumOfDollars(positions.map(({ mayPay }) => mayPay))),
  };
}

interface Props {
  readonly api: Api;
  readonly subject: SubjectHeading;
  readonly today: string;
  readonly revision: string;
}

export function Positions({ api, subject, today, revision }: Props) {
  const [typed, setTyped] = useState('');
  const [{ query, offset }, show] = useState({ query: '', offset: 0 });
  const [draft, setDraft] = useState<Draft>();
  const price = A_PRICE.test(typed.trim()) ? typed.trim() : undefined;
  const load = async () => ({
    ...(await api.read<PositionsView>('positions', { subject: subject.name, ...(price && { price }) })),
    whatIf: price,
  });
  const { positions, whatIf } = useView(load, [revision, price]) ?? {};
  if (!positions) return null;

  const isCorrection = subject.day.phase !== 'open';
  const isEarly = today < subject.expiresOn;
  const canAct = !isEarly || subject.style === 'american';
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const found = positions
    .filter((position) => words.every((word) => matches(position, word)))
    .sort(byUrgency);
  const start = offset < found.length ? offset : 0;
  const actions: Column<PositionView> = {
    heading: 'Instruction',
    cell(position) {
      const { instruction, long, account, strike, right } = position;
      const button = (label: string, cancels = false) => (
        <button
          aria-label={`${label}: ${account} ${strike} ${right}`}
          onClick={() => setDraft({ position, cancels, isCorrection, isEarly })}
        >
          {label}
        </button>
      );
      const verb = isCorrection
        ? 'Correct'
        : instruction
          ? 'Change'
          : isEarly
            ? 'Exercise early'
            : 'Instruct';
      return (
        <div class="actions">
          {instruction && (
            <span class="badge window">
              {instruction.action} {grouped(instruction.quantity)}
              {instruction.date < subject.expiresOn && ' early'}
            </span>
          )}
          {canAct && (long > 0 || instruction) && button(verb)}
          {instruction && !isCorrection && button('Cancel', true)}
        </div>
      );
    },
  };
  return (
    <section class={`card${whatIf ? ' what-if' : ''}`} aria-labelledby="positions">
      <div class="toolbar heading">
        <h2 id="positions">
          Your positions{' '}
          {whatIf ? (
            <span class="badge waiting">What if it settles at {grouped(whatIf)}</span>
          ) : (
            <PriceBadge price={subject.price} day={subject.expiresOn} />
          )}
        </h2>
        <label>
          What-if price
          <input
            inputMode="decimal"
            placeholder={subject.price?.price ?? 'cents'}
            aria-invalid={typed.trim() !== '' && price === undefined}
            value={typed}
            onInput={({ currentTarget }) => setTyped(currentTarget.value)}
          />
        </label>
      </div>
      <Figures figures={figuresOf(positions)} />
      <div class="toolbar">
        <Search
          hint="Account, strike, call, put, long, in or out"
          value={query}
          onSearch={(next) => show({ query: next, offset: 0 })}
        />
        <Pager offset={start} size={ROWS} total={found.length} go={(to) => show({ query, offset: to })} />
      </div>
      {found.length > 0 && (
        <Table
          label="Positions"
          columns={[...COLUMNS, actions]}
          rows={found.slice(start, start + ROWS)}
          keyOf={({ account, strike, right }) => `${strike} ${right} ${account}`}
        />
      )}
      {draft && <InstructionDialog api={api} draft={draft} close={() => setDraft(undefined)} />}
    </section>
  );
}
