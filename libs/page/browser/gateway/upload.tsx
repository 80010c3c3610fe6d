import { useState } from 'preact/hooks';
import type { Answer, Preview } from '#libs/board';
import type { Api } from '../api';
import { Confirm } from '../confirm';
import { counted, dollars, grouped, sentence } from '../format';
import { useAction } from '../hooks';
import { type Column, Table } from '../table';
import { describeRepeat, describeRequest, inWords, latestOf, noteOn, Status } from './answers';
import { newId, SendButtons, useSending } from './sending';

type Row = Preview['rows'][number] & { answer?: Answer };

const COLUMNS: Column<Row>[] = [
  {
    heading: 'Line',
    cell: ({ line, hidden }) => (
      <>
        {hidden && <span class="badge window">Hidden</span>} {line}
      </>
    ),
    class: 'number',
  },
  { heading: 'Account', cell: ({ request }) => <bdi>{request?.account}</bdi>, class: 'wrap' },
  { heading: 'Request', cell: ({ request }) => describeRequest(request) },
  {
    heading: 'Exercises',
    cell: ({ effect }) => effect && `${grouped(effect.before)} → ${grouped(effect.after)}`,
    class: 'number',
  },
  { heading: 'Gives up', cell: ({ effect }) => effect && dollars(effect.givesUp), class: 'number' },
  {
    heading: 'Note',
    cell: ({ fault, warnings, answer, repeat, inForce }) =>
      answer ? (
        <>
          <Status answer={answer} /> {noteOn(answer)}
        </>
      ) : fault ? (
        <span class="bad-text">{fault}</span>
      ) : repeat ? (
        <>
          <span class="badge window">Repeat</span> {describeRepeat({ inForce })}
        </>
      ) : (
        inWords(warnings)
      ),
    class: 'wrap',
  },
];

/** What has to be read comes first, since a file may have hundreds of lines. */
function rankOf({ fault, repeat, warnings = [], answer, hidden }: Row): number {
  if (answer ? answer.status !== 'accepted' : fault) return 0;
  return repeat || hidden ? 1 : warnings.length > 0 ? 2 : 3;
}

export function Upload({ api, known }: { api: Api; known: Answer[] }) {
  const [rows, setRows] = useState<Row[]>([]);
  /** Until the member has confirmed them, nothing can be sent. */
  const [cautions, setCautions] = useState<string[]>([]);
  const [hadHidden, setHadHidden] = useState(false);
  const reading = useAction();
  const sending = useSending(api, 'instructions');
  const read = (input: HTMLInputElement) => {
    const file = input.files?.[0];
    setRows([]);
    setCautions([]);
    sending.reset();
    // So that the same file can be chosen again once it is mended.
    const load = async (chosen: File) => {
      const preview = await api
        .post<Preview>('instructions/preview', chosen)
        .finally(() => (input.value = ''));
      setCautions(preview.cautions ?? []);
      setHadHidden(preview.rows.some((row) => row.hidden));
      setRows(preview.rows);
    };
    if (file) reading.run(() => load(file), `From ${file.name}:`);
  };
  const requests = () => rows.map(({ request }) => ({ ...request, id: request?.id ?? newId() }));
  const submit = (event: Event) => {
    event.preventDefault();
    if (cautions.length === 0) sending.submit(requests());
  };
  const hidden = rows.filter((row) => row.hidden).length;
  const faults = rows.filter(({ fault }) => fault).length;
  const answers = sending.answers?.map((answer) => latestOf(answer, known));
  const repeats = answers?.filter((answer) => answer?.repeat).length ?? 0;
  const tally = (status: Answer['status']) =>
    answers?.filter((answer) => answer?.status === status && !answer.repeat).length ?? 0;
  return (
    <section class={`card short${rows.length > 0 ? ' wide' : ''}`} aria-labelledby="upload">
      <h2 id="upload">Instructions from a file</h2>
      <form onSubmit={submit}>
        <label>
          A CSV file or a workbook with the columns product, expiry, right, strike, account, action and
          quantity
          <input
            type="file"
            accept=".xlsx,.csv,.tsv,.txt,text/csv"
            disabled={sending.busy}
            onChange={({ currentTarget }) => read(currentTarget)}
          />
        </label>
        <p role="status" class="quiet">
          {reading.status || 'You see what it would do before anything is sent.'}
        </p>
        {rows.length > 0 && (
          <Table
            label="Preview"
            columns={COLUMNS}
            rows={rows
              .map((row, index) => ({ ...row, answer: answers?.[index] }))
              .sort((a, b) => rankOf(a) - rankOf(b))}
          />
        )}
        <div role="alert">
          {cautions.length > 0 && (
            <p class="verdict warn question">
              {cautions.map(sentence).join(' ')}
              {hadHidden && hidden === 0 && ' You have now left out the hidden lines.'}
              {faults === 0 && rows.length > 0 && (
                <Confirm
                  key={rows.length}
                  label={`Go on with the ${counted(rows.length, 'line')} above`}
                  busy={false}
                  confirm={() => setCautions([])}
                />
              )}
            </p>
          )}
        </div>
        {cautions.length > 0 && hidden > 0 && hidden < rows.length && (
          <button type="button" onClick={() => setRows(rows.filter((row) => !row.hidden))}>
            Leave out the {counted(hidden, 'hidden line')}
          </button>
        )}
        {faults > 0 && (
          <p class="bad-text">
            Mend {counted(faults, 'line')} and choose the file again. Nothing has been sent.
          </p>
        )}
        {faults > 0 && faults < rows.length && (
          <button type="button" onClick={() => setRows(rows.filter(({ fault }) => !fault))}>
            Leave out the {counted(faults, 'faulty line')}
          </button>
        )}
        {answers && (
          <p role="status">
            {tally('accepted')} accepted, {tally('rejected')} rejected, {tally('pending')} pending
            {repeats > 0 && `, ${counted(repeats, 'repeat')} that did nothing`}.
          </p>
        )}
        {rows.length > 0 && faults === 0 && cautions.length === 0 && !answers && (
          <SendButtons
            sending={sending}
            label={`Send ${counted(rows.length, 'instruction')}`}
            requests={requests}
          />
        )}
      </form>
    </section>
  );
}
