import { z } from 'zod';

const jsonSchema = (schema: z.ZodType) => ({
  ...z.toJSONSchema(schema, { io: 'input' }),
  $schema: undefined,
});

export const json = (schema: z.ZodType) => ({ 'application/json': { schema: jsonSchema(schema) } });

const REFUSALS = {
  400: { description: 'The request is not valid; `message` says why.' },
  401: { description: 'The token is missing, not known, or has expired.' },
  403: { description: 'The token is good, but may not be used here.' },
  429: { description: 'Too many requests.' },
  503: { description: 'The sign-on provider is needed, and cannot be reached.' },
};

export function get(
  summary: string,
  content: object,
  query: z.ZodObject = z.object({}),
  others: object = {},
) {
  const { properties = {}, required = [] } = jsonSchema(query);
  const parameters = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: 'query',
    required: required.includes(name),
    schema,
  }));
  return {
    get: {
      summary,
      parameters,
      responses: { 200: { description: summary, content }, ...REFUSALS, ...others },
    },
  };
}

export function post(summary: string, content: object, responses: object) {
  const tooLarge = { 413: { description: 'The body is too large.' } };
  return {
    post: {
      summary,
      requestBody: { required: true, content },
      responses: { ...REFUSALS, ...tooLarge, ...responses },
    },
  };
}

export function openApi(site: string, paths: object): object {
  return {
    openapi: '3.1.0',
    info: { title: `clearing-expiry ${site}`, version: '1' },
    components: { securitySchemes: { token: { type: 'http', scheme: 'bearer' } } },
    security: [{ token: [] }],
    paths,
  };
}
