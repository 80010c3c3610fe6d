import { z } from 'zod';
import { answer, memberView, positionsView, preview, resultsPage, session } from '#libs/board';
import type { RequestType } from '#libs/contracts';
import { described } from '#libs/site';
import { REQUESTS_AT_ONCE } from './limits';
import { answerQuery, BODIES, PATHS, positionsQuery, resultsQuery } from './requests';

const { get, json, openApi, post } = described;

const FIXML = { 'application/xml': {} };
const CSV = { 'text/csv': {} };
const WORKBOOK = { 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet': {} };
const ANOTHER = { 403: { description: 'It names another member.' } };
const OF_A_VIEW = { ...ANOTHER, 503: { description: 'The gateway is still reading the events.' } };

const oneOrMany = (schema: z.ZodType) =>
  json(z.union([schema, z.array(schema).min(1).max(REQUESTS_AT_ONCE)]));

function requestPaths(type: RequestType, summary: string) {
  const isInstruction = type === 'instruction.submitted';
  const body = oneOrMany(BODIES[type]);
  const sending = post(
    summary,
    { ...body, ...(isInstruction && FIXML) },
    {
      200: {
        description:
          'The engine has accepted or rejected it. A list is answered by a list, and a PosMntReq by a PosMntRpt.',
        content: { ...oneOrMany(answer), ...(isInstruction && FIXML) },
      },
      202: {
        description: 'It is on the topic, and pending. Ask again at its `location`.',
        content: oneOrMany(answer),
      },
      ...ANOTHER,
      503: { description: 'Kafka did not acknowledge it. Send it again under the same id.' },
    },
  );
  return {
    [`/api/${PATHS[type]}`]: {
      ...sending,
      ...get('The answer to the request with this id', json(answer), answerQuery, ANOTHER),
    },
    [`/api/${PATHS[type]}/preview`]: post(
      'What it would do at the latest price. Nothing is sent.',
      { ...body, ...(isInstruction && { ...CSV, ...WORKBOOK }) },
      {
        200: { description: 'A row for each request', content: json(preview) },
        ...OF_A_VIEW,
      },
    ),
  };
}

export function openApiDocument(): object {
  return openApi('gateway', {
    '/api/session': get('Who is asking, the time, and whether the gateway is up to date', json(session)),
    '/api/member': get("The member's expiries and thresholds", json(memberView), undefined, OF_A_VIEW),
    '/api/positions': get(
      "The member's open positions and what their expiry would do, at the latest price or at `price`",
      json(positionsView),
      positionsQuery,
      OF_A_VIEW,
    ),
    '/api/results': get(
      "The member's exercises, assignments, legs and premium. With `offset`, JSON gives one page.",
      { ...json(resultsPage), ...CSV, ...FIXML },
      resultsQuery,
      OF_A_VIEW,
    ),
    '/api/requests': get(
      "The answers to the member's latest requests",
      json(z.array(answer)),
      undefined,
      OF_A_VIEW,
    ),
    ...requestPaths(
      'instruction.submitted',
      'Exercise or abandon. It replaces the last for that position, and a quantity of 0 cancels.',
    ),
    ...requestPaths('correction.requested', 'Ask for a correction, in the window after the cutoff'),
    ...requestPaths(
      'threshold.set',
      "Abandon whatever expires in the money by less than `minimum`, in the product's unit. 0 ends it.",
    ),
  });
}
