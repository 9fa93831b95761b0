import type { Item, Reply, Schemas } from './replies';

export const TOKEN = 'token-of-the-tests-0123456789';

/** For data that the API's description does not cover, such as the rows of an SQL query. */
export type Json = ReturnType<typeof JSON.parse>;

/** A client of the HTTP API. Paths are below /api/v1, unless they start with /api, /health or /metrics. */
export class Api {
  constructor(
    private readonly baseUrl: () => string,
    readonly headers: Record<string, string> = { Authorization: `Bearer ${TOKEN}` },
  ) {}

  /** The same server, with only these headers. */
  with(headers: Record<string, string>) {
    return new Api(this.baseUrl, headers);
  }

  /** Gives any status, so the body is either the reply or a problem. */
  async call<Method extends string, Path extends string>(
    method: Method,
    path: Path,
    body?: unknown,
    headers: Record<string, string> = {},
  ) {
    const response = await fetch(this.baseUrl() + (/^\/(api|health|metrics)\b/.test(path) ? path : `/api/v1${path}`), {
      method,
      headers: { ...this.headers, ...(body === undefined ? {} : { 'Content-Type': 'application/json' }), ...headers },
      body: body === undefined ? undefined : JSON.stringify(body),
    });
    const text = await response.text();
    const isJson = response.headers.get('Content-Type')?.includes('json');
    const reply: Reply<Method, Path> & Schemas['Problem'] = isJson ? JSON.parse(text) : text;
    return { status: response.status, headers: response.headers, body: reply };
  }

  get = <Path extends string>(path: Path) => this.succeed('GET', path);
  post = <Path extends string>(path: Path, body?: unknown) => this.succeed('POST', path, body);
  put = <Path extends string>(path: Path, body: unknown) => this.succeed('PUT', path, body);
  patch = <Path extends string>(path: Path, body: unknown) => this.succeed('PATCH', path, body);
  delete = <Path extends string>(path: Path) => this.succeed('DELETE', path);

  /** Every item of a list, through all its pages. */
  async items<Path extends string>(path: Path): Promise<Item<Path>[]> {
    const items = [];
    for (let cursor = ''; ;) {
      const pagePath: string = `${path}${path.includes('?') ? '&' : '?'}limit=200${cursor}`;
      const page = (await this.get(pagePath)) as { items: Item<Path>[]; next: string | null };
      items.push(...page.items);
      if (!page.next) return items;
      cursor = `&cursor=${encodeURIComponent(page.next)}`;
    }
  }

  /** The problem details of a request that must be refused. */
  async refusal(method: string, path: string, body?: unknown): Promise<Schemas['Problem']> {
    const reply = await this.call(method, path, body);
    if (reply.status < 400) throw new Error(`${method} ${path} was not refused: ${JSON.stringify(reply.body)}`);
    return reply.body;
  }

  private async succeed<Method extends string, Path extends string>(
    method: Method,
    path: Path,
    body?: unknown,
  ): Promise<Reply<Method, Path>> {
    const reply = await this.call(method, path, body);
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.status} ${JSON.stringify(reply.body)}`);
    return reply.body;
  }
}
