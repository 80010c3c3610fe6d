import { createHash } from 'node:crypto';

const sha256 = (text) => createHash('sha256').update(text).digest('hex');
const isResult = ({ type, data }) => data.stage === 'final' || /^(assignment|futures-leg)/.test(type);

/** What a forger who has read the docs would do: number, digest and chain one subject's events afresh. */
export function resealed(events) {
  let [chain, results] = ['', ''];
  return events.map((event, i) => {
    const sealed = { ...event, id: `${event.subject}/${i + 1}`, sequence: i + 1, chain: undefined };
    if (isResult(event)) results += `${event.type} ${JSON.stringify(event.data)}\n`;
    if ('digest' in event.data) sealed.data = { ...event.data, digest: (results = sha256(results)) };
    return { ...sealed, chain: (chain = sha256(chain + JSON.stringify(sealed))) };
  });
}
