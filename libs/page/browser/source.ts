import type { Overview, ResultsPage, Session, Snapshot, SubjectView } from '#libs/board';
// These import only types. Their libraries as a whole need Node.
import { unpackLines } from '../../board/src/line-store';
import { pageOf, search } from '../../board/src/search';
import { statementCsv } from '../../proof/src/statement';

/** Where the page gets its views: from the console, or from the report that it is part of. */
export interface Source {
  session(): Promise<Session>;
  overview(): Promise<Overview>;
  subject(name: string): Promise<SubjectView | undefined>;
  results(subject: string, query: string, offset: number): Promise<ResultsPage>;
  csv(subject: string, query: string): Promise<string>;
  act(path: 'decisions' | 'releases' | 'schedule-changes', body: object): Promise<unknown>;
}

const CALL_MS = 10_000;
/** For an act, which waits for Kafka, and for a download. */
const SLOW_CALL_MS = 120_000;

export class NotSignedIn extends Error {}

export function consoleSource(token: string): Source {
  async function call(path: string, query: Record<string, string> = {}, body?: object): Promise<Response> {
    const response = await fetch(`api/${path}?${new URLSearchParams(query).toString()}`, {
      method: body ? 'POST' : 'GET',
      headers: { authorization: `Bearer ${token}`, ...(body && { 'content-type': 'application/json' }) },
      body: body && JSON.stringify(body),
      signal: AbortSignal.timeout(body || path.endsWith('.csv') ? SLOW_CALL_MS : CALL_MS),
    });
    if (response.status === 401) throw new NotSignedIn();
    if (!response.ok) throw new Error(((await response.json()) as { message: string }).message);
    return response;
  }
  const read = async <View>(path: string, query?: Record<string, string>) =>
    (await (await call(path, query)).json()) as View;
  return {
    session: () => read('session'),
    overview: () => read('overview'),
    subject: (subject) => read('subject', { subject }),
    results: (subject, query, offset) => read('results', { subject, query, offset: String(offset) }),
    csv: async (subject, query) => (await call('results.csv', { subject, query })).text(),
    act: (path, body) => call(path, {}, body),
  };
}

export function reportSource({ session, overview, subjects }: Snapshot): Source {
  const linesOf = (subject: string) => (subjects[subject] ? unpackLines(subjects[subject].lines) : []);
  return {
    session: () => Promise.resolve(session),
    overview: () => Promise.resolve(overview),
    subject: (name) => Promise.resolve(subjects[name]?.view),
    results: (subject, query, offset) => Promise.resolve(pageOf(linesOf(subject), query, offset)),
    csv: (subject, query) => Promise.resolve([...statementCsv(search(linesOf(subject), query))].join('')),
    act: () => Promise.reject(new Error('A report cannot act.')),
  };
}
