import { z } from 'zod';
import { actAnswer, forecast, logPage, overview, resultsPage, session, subjectView } from '#libs/board';
import { described } from '#libs/site';
import {
  acknowledgements,
  answerQuery,
  decision,
  pageQuery,
  release,
  scheduleChange,
  searchQuery,
  subjectQuery,
} from './requests';

const { get, json, openApi, post } = described;

const UNKNOWN = { 404: { description: 'The console has no such subject.' } };
const READING = { 503: { description: 'The console has just started, and is still reading the events.' } };

const read = (summary: string, content: object, query?: z.ZodObject) =>
  get(summary, content, query, { ...READING, ...(query && UNKNOWN) });

function act(summary: string, body: z.ZodType) {
  return post(summary, json(body), {
    202: {
      description: 'It is on the operations topic under this id. The engine has yet to take or refuse it.',
      content: json(z.object({ id: z.string() })),
    },
    403: { description: "The token is not a designee's." },
    503: { description: 'Kafka did not acknowledge it.' },
  });
}

const preview = (body: z.ZodType) =>
  post('What would follow from it. Nothing is sent.', json(body), {
    200: { description: 'Each night that it bears on', content: json(forecast) },
    ...READING,
  });

export function openApiDocument(): object {
  return openApi('console', {
    '/api/session': get('Who is asking, the time, and whether the console is up to date', json(session)),
    '/api/overview': read(
      'Every subject, holds, pending corrections, alerts and dead letters',
      json(overview),
    ),
    '/api/subject': read(
      "One subject's outlook or results by series, and its draw",
      json(subjectView),
      subjectQuery,
    ),
    '/api/results': read("A page of a subject's results by member", json(resultsPage), pageQuery),
    '/api/results.csv': read('All that match, as CSV', { 'text/csv': {} }, searchQuery),
    '/api/log': read(
      'A page of all else that has happened to a subject, and who did it',
      json(logPage),
      pageQuery,
    ),
    '/api/decisions': act('Accept or decline a correction', decision),
    '/api/releases': act(
      'Release a hold, for the doubts that `alert`, or else its last alert, told of',
      release,
    ),
    '/api/releases/preview': preview(release),
    '/api/schedule-changes': act("Move one day's cutoff or final processing", scheduleChange),
    '/api/schedule-changes/preview': preview(scheduleChange),
    '/api/acknowledgements': post(
      'Say for all operators that you have seen alerts or dead letters',
      json(acknowledgements),
      {
        202: {
          description: 'They are on the operations topic under these ids.',
          content: json(z.object({ ids: z.array(z.string()) })),
        },
        503: { description: 'Kafka did not acknowledge them.' },
      },
    ),
    '/api/answer': get(
      "The engine's answer to your act with this id, waited for up to three seconds. For a decision, name its correction too.",
      json(actAnswer),
      answerQuery,
    ),
  });
}
