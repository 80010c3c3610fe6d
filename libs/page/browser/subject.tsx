import type { Overview, SubjectView } from '#libs/board';
import { Chart } from './chart';
import { DecidedCorrections } from './corrections';
import { MoveDeadline } from './deadlines';
import { counted, dollars, grouped } from './format';
import { useView } from './hooks';
import { Results } from './results';
import type { Source } from './source';

function Figures({ view: { results, settlements, totals } }: { view: SubjectView }) {
  const sum = (field: 'long' | 'exercised' | 'contrary') =>
    results && grouped(results.bars.reduce((total, bar) => total + bar[field], 0));
  const figures = {
    ...Object.fromEntries(settlements.map(({ future, price }) => [`${future} settlement`, grouped(price)])),
    Open: sum('long'),
    Exercised: sum('exercised'),
    Contrary: sum('contrary'),
    Assigned: totals && grouped(totals.assigned),
    Legs: totals && grouped(totals.legs),
    Variation: totals && dollars(totals.variation),
  };
  return (
    <dl class="figures">
      {Object.entries(figures).map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value ?? '–'}</dd>
        </div>
      ))}
    </dl>
  );
}

function Draw({
  draw: { commitment, key, repeated },
  verifies,
}: {
  draw: SubjectView['draw'];
  verifies: boolean;
}) {
  const [tone, label] = !verifies
    ? ['waiting', 'Does not verify']
    : key
      ? ['final', 'Verified']
      : ['open', 'Sealed'];
  return (
    <div>
      <h3>
        The draw <span class={`badge ${tone}`}>{label}</span>
      </h3>
      <dl class="hashes">
        <dt>Commitment</dt>
        <dd>
          <code>{commitment}</code>
        </dd>
        <dt>Key</dt>
        <dd>{key ? <code>{key}</code> : 'Published when the expiry completes.'}</dd>
      </dl>
      {key && verifies && (
        <p class="quiet">
          The key matches the commitment. {counted(repeated, 'draw')} repeated and every leg recomputed from
          the events.
        </p>
      )}
    </div>
  );
}

interface Props {
  readonly subject: Overview['subjects'][number];
  readonly source: Source;
  readonly revision: string;
  readonly canAct: boolean;
}

export function SubjectDetail({
  subject: { name, product, day, verifies },
  source,
  revision,
  canAct,
}: Props) {
  const view = useView(() => source.subject(name), [revision]);
  if (!view) return null;
  const { results, corrections } = view;
  return (
    <section class="card" aria-labelledby="subject">
      <h2 id="subject">
        {name}{' '}
        {results && (
          <span class="quiet">
            {results.stage} results of {results.date}
          </span>
        )}
      </h2>
      <Figures view={view} />
      <div class="columns">
        <div>
          <h3>Open interest by strike</h3>
          {results ? (
            <Chart {...results} />
          ) : (
            <p class="empty">
              Positions appear with the preliminary results, once the cutoff has passed and the prices are in.
            </p>
          )}
        </div>
        <div class="side-panel">
          <Draw draw={view.draw} verifies={verifies} />
          {canAct && day.phase !== 'final' && (
            <MoveDeadline key={`${day.date} ${day.phase}`} product={product} day={day} source={source} />
          )}
        </div>
      </div>
      {corrections.length > 0 && <DecidedCorrections decided={corrections} />}
      <Results subject={name} source={source} revision={revision} />
    </section>
  );
}
