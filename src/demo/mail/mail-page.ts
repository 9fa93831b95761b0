import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { escapeHtml } from '../../platform/text';
import type { CaughtMail, MailSink } from './mail-sink';

const HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'",
  'Cache-Control': 'no-store',
  'Referrer-Policy': 'no-referrer',
};

const STYLE = `:root { color-scheme: light dark; font-family: system-ui, sans-serif }
body { max-width: 50rem; margin: auto; padding: 1rem }
article { border-top: 1px solid grey }
h2 { font-size: 1rem }
pre { white-space: pre-wrap; overflow-wrap: anywhere }`;

/** Its path cannot be guessed, since the mails hold links that acknowledge alarms. */
export async function openMailPage(sink: MailSink): Promise<{ url: string; close(): void }> {
  const path = `/${randomBytes(6).toString('hex')}`;
  const server = createServer((request, response) => {
    if (request.url === path) response.writeHead(200, HEADERS).end(mailPage(sink.caught));
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${path}`,
    close: () => server.close().closeAllConnections(),
  };
}

export function mailPage(mails: CaughtMail[]): string {
  const articles = mails.map(
    ({ at, to, subject, text }) =>
      `<article><h2>${escapeHtml(subject)}</h2><p>To ${escapeHtml(to)} at ${at.toLocaleTimeString('en-GB')}</p>` +
      `<pre>${withLinks(text)}</pre></article>`,
  );
  return `<!doctype html><html lang="en-GB"><meta name="viewport" content="width=device-width">
<title>Mails of the Sitewire demo</title><style>${STYLE}</style>
<main><h1>Mails of the demo</h1><p>Newest first. <a href="">Look again</a></p>${articles.join('\n')}</main></html>`;
}

function withLinks(text: string): string {
  return text
    .split(/(https?:\/\/[^\s<>"]+)/)
    .map((part, index) =>
      index % 2 === 1 ? `<a href="${escapeHtml(part)}">${escapeHtml(part)}</a>` : escapeHtml(part),
    )
    .join('');
}
