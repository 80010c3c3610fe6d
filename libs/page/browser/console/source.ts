import type { Overview, Session, Snapshot, SubjectView } from '#libs/board';
// These import only types. Their libraries as a whole need Node.
import { unpackLines } from '../../../fold/src/line-store';
import { pageOf, search } from '../../../board/src/search';
import { linesCsv } from '../../../fold/src/lines';
import type { Api } from '../api';
import type { ResultsSource } from '../results';

/** Where the page gets its views: from the console, or from the report that it is part of. */
export interface Source extends ResultsSource {
  session(): Promise<Session>;
  overview(): Promise<Overview>;
  subject(name: string): Promise<SubjectView | undefined>;
  act(path: 'decisions' | 'releases' | 'schedule-changes', body: object): Promise<unknown>;
}

export function consoleSource(api: Api): Source {
  return {
    session: () => api.read('session'),
    overview: () => api.read('overview'),
    subject: (subject) => api.read('subject', { subject }),
    results: (subject, query, offset) => api.read('results', { subject, query, offset: String(offset) }),
    downloads: { CSV: (subject, query) => api.text('results.csv', { subject, query }) },
    act: (path, body) => api.post(path, body),
  };
}

export function reportSource({ session, overview, subjects }: Snapshot): Source {
  const linesOf = (subject: string) => (subjects[subject] ? unpackLines(subjects[subject].lines) : []);
  return {
    session: () => Promise.resolve(session),
    overview: () => Promise.resolve(overview),
    subject: (name) => Promise.resolve(subjects[name]?.view),
    results: (subject, query, offset) => Promise.resolve(pageOf(linesOf(subject), query, offset)),
    downloads: {
      CSV: (subject, query) => Promise.resolve([...linesCsv(search(linesOf(subject), query))].join('')),
    },
    act: () => Promise.reject(new Error('A report cannot act.')),
  };
}
