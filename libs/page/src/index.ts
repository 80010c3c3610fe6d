import { hash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Snapshot } from '#libs/board';

/** The build bundles ../browser into the folder of that name beside this file's own. */
const asset = (name: string) => readFileSync(join(__dirname, '../browser', name), 'utf8');

export interface Page {
  readonly html: string;
  /** Only this page's own script and style may run. */
  readonly contentSecurityPolicy: string;
}

export interface PageOptions {
  readonly site: 'console' | 'gateway';
  readonly hasSignOn?: boolean;
  /** Makes the console's page a report, which needs nothing else and can reach nothing. */
  readonly snapshot?: Snapshot;
}

const TITLES = { console: 'Expiry night', gateway: 'Expiring options' };

export function renderPage({ site, hasSignOn, snapshot }: PageOptions): Page {
  const [script, style] = [asset(`${site}.js`), asset(`${site}.css`)];
  const digest = (text: string) => `'sha256-${hash('sha256', text, 'base64')}'`;
  const policy = [
    `default-src 'none'`,
    `script-src ${digest(script)}`,
    `style-src ${digest(style)}`,
    `connect-src ${snapshot ? `'none'` : `'self'`}`,
    `base-uri 'none'`,
    `form-action 'none'`,
  ].join('; ');
  const data = snapshot && JSON.stringify(snapshot).replaceAll('<', '\\u003c');
  const html = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<title>${TITLES[site]}</title>
<style>${style}</style>
</head>
<body${hasSignOn ? ' data-sign-on' : ''}>
${data ? `<script type="application/json" id="snapshot">${data}</script>` : ''}
<script>${script}</script>
</body>
</html>
`;
  return { html, contentSecurityPolicy: `${policy}; frame-ancestors 'none'` };
}
