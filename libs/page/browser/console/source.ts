import type { ActAnswer, Forecast, LogPage, Overview, Session, Snapshot, SubjectView } from '#libs/board';
// These import only types. Their libraries as a whole need Node.
import { logPageOf } from '../../../board/src/log-search';
import { pageOf, search } from '../../../board/src/search';
import { unpackLines } from '../../../fold/src/line-store';
import { linesCsv } from '../../../fold/src/lines';
import type { Api } from '../api';
import type { ResultsSource } from '../results';

export type ActPath = 'decisions' | 'releases' | 'schedule-changes';

export interface Acts {
  preview(path: Exclude<ActPath, 'decisions'>, body: object): Promise<Forecast>;
  /** These two give the ids under which they were sent. */
  send(path: ActPath, body: object): Promise<string>;
  acknowledge(alerts: string[]): Promise<string[]>;
  answer(id: string, correction?: string): Promise<ActAnswer>;
}

/** Where the page gets its views: from the console, or from the report that it is part of. */
export interface Source extends ResultsSource {
  session(): Promise<Session>;
  overview(): Promise<Overview>;
  subject(name: string): Promise<SubjectView | undefined>;
  log(subject: string, query: string, offset: number): Promise<LogPage>;
  /** A report has none. */
  readonly acts?: Acts;
}

export function consoleSource(api: Api): Source {
  return {
    session: () => api.read('session'),
    overview: () => api.read('overview'),
    subject: (subject) => api.read('subject', { subject }),
    results: (subject, query, offset) => api.read('results', { subject, query, offset: String(offset) }),
    log: (subject, query, offset) => api.read('log', { subject, query, offset: String(offset) }),
    downloads: { CSV: (subject, query) => api.text('results.csv', { subject, query }) },
    acts: {
      preview: (path, body) => api.post(`${path}/preview`, body),
      send: async (path, body) => (await api.post<{ id: string }>(path, body)).id,
      acknowledge: async (alerts) => (await api.post<{ ids: string[] }>('acknowledgements', { alerts })).ids,
      answer: (id, correction) => api.read('answer', { id, ...(correction && { correction }) }),
    },
  };
}

export function reportSource({ session, overview, subjects }: Snapshot): Source {
  const linesOf = (subject: string) => (subjects[subject] ? unpackLines(subjects[subject].lines) : []);
  return {
    session: () => Promise.resolve(session),
    overview: () => Promise.resolve(overview),
    subject: (name) => Promise.resolve(subjects[name]?.view),
    results: (subject, query, offset) => Promise.resolve(pageOf(linesOf(subject), query, offset)),
    log: (subject, query, offset) =>
      Promise.resolve(logPageOf(subjects[subject]?.log ?? { entries: [], dropped: 0 }, query, offset)),
    downloads: {
      CSV: (subject, query) => Promise.resolve([...linesCsv(search(linesOf(subject), query))].join('')),
    },
  };
}
