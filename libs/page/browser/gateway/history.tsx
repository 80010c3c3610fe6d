import type { Answer } from '#libs/board';
import { chicago, grouped } from '../format';
import { type Column, Table } from '../table';
import { noteOn, Status } from './sending';

export function describeRequest(request: Answer['request']): string {
  if (!request) return '';
  const { product, expiry, strike, right, action, quantity = 0, minimum } = request;
  if (minimum !== undefined)
    return minimum === '0' ? `end the threshold in ${product}` : `abandon under ${minimum} in ${product}`;
  const series = `the ${product}/${expiry} ${strike} ${right}`;
  return quantity === 0 ? `no instruction for ${series}` : `${action} ${grouped(quantity)} of ${series}`;
}

const KINDS = {
  'instruction.submitted': 'Instruction',
  'correction.requested': 'Correction',
  'threshold.set': 'Threshold',
};

const COLUMNS: Column<Answer>[] = [
  { heading: 'Received', cell: ({ receivedAt }) => receivedAt && chicago(receivedAt, 'd MMM HH:mm:ss') },
  { heading: 'Kind', cell: ({ type }) => KINDS[type] },
  { heading: 'Account', cell: ({ request }) => <bdi>{request?.account}</bdi>, class: 'wrap' },
  { heading: 'Request', cell: ({ request }) => describeRequest(request) },
  { heading: 'By', cell: ({ sentBy }) => <bdi>{sentBy}</bdi>, class: 'wrap' },
  { heading: 'Answer', cell: (answer) => <Status answer={answer} /> },
  { heading: 'Note', cell: noteOn, class: 'wrap' },
];

export function History({ answers }: { answers: Answer[] }) {
  return (
    <section class="card short" aria-labelledby="history">
      <h2 id="history">Your requests</h2>
      <Table label="Requests" columns={COLUMNS} rows={answers} />
    </section>
  );
}
