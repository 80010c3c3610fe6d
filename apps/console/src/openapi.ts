import { z } from 'zod';
import { overview, resultsPage, session, subjectView } from '#libs/board';
import { decision, pageQuery, release, scheduleChange, searchQuery, subjectQuery } from './requests';

const jsonSchema = (schema: z.ZodType) => ({
  ...z.toJSONSchema(schema, { io: 'input' }),
  $schema: undefined,
});
const json = (schema: z.ZodType) => ({ 'application/json': { schema: jsonSchema(schema) } });

const REFUSALS = {
  400: { description: 'The request is not valid; `message` says why.' },
  401: { description: 'The token is missing or not known.' },
  429: { description: 'Too many requests from this address.' },
};

function read(summary: string, content: object, query: z.ZodObject = z.object({})) {
  const { properties = {}, required = [] } = jsonSchema(query);
  const parameters = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
  const unknown = parameters.length > 0 && { 404: { description: 'The console has no such subject.' } };
  return {
    get: {
      summary,
      parameters,
      responses: { 200: { description: summary, content }, ...REFUSALS, ...unknown },
    },
  };
}

function act(summary: string, body: z.ZodType) {
  const responses = {
    202: {
      description: 'It is on the operations topic under this id. The engine has yet to take or refuse it.',
      content: json(z.object({ id: z.string() })),
    },
    ...REFUSALS,
    403: { description: "The token is not a designee's." },
    413: { description: 'The body is too large.' },
    503: { description: 'Kafka did not acknowledge it.' },
  };
  return { post: { summary, requestBody: { required: true, content: json(body) }, responses } };
}

export function openApiDocument(): object {
  return {
    openapi: '3.1.0',
    info: { title: 'clearing-expiry console', version: '1' },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }],
    paths: {
      '/api/session': read('Who is asking, the time, and whether the console is up to date', json(session)),
      '/api/overview': read(
        'Every subject, holds, pending corrections, alerts and dead letters',
        json(overview),
      ),
      '/api/subject': read("One subject's results by series, and its draw", json(subjectView), subjectQuery),
      '/api/results': read("A page of a subject's results by member", json(resultsPage), pageQuery),
      '/api/results.csv': read('All that match, as CSV', { 'text/csv': {} }, searchQuery),
      '/api/decisions': act('Accept or decline a correction', decision),
      '/api/releases': act('Release a hold, for the doubts that its last alert told of', release),
      '/api/schedule-changes': act("Move one day's cutoff or final processing", scheduleChange),
    },
  };
}
