import { Injectable, type OnApplicationShutdown } from '@nestjs/common';
import { Clock, MINUTE, SECOND } from '../../../libs/time';
import { LoginRefused } from '../mail-error';
import type { MailRoute } from '../mail-server';
import type { OAuthLogin } from './oauth-login';
import { type Grant, requestToken } from './token-request';

const ANSWER_SECONDS = 10;
const RENEWED_BEFORE_END = 5 * MINUTE;
/** Without it, each of a hundred waiting mails would ask the provider at each of its attempts. */
const REFUSAL_HOLDS_FOR = 15 * SECOND;

/** What is known about one login. Times are by the steady clock. */
interface State {
  key: string;
  held?: { token: string; renewAt: Date; endsAt: Date };
  request?: Promise<string>;
  refusal?: { error: LoginRefused; until: Date };
}

/** Keeps this server's access token, in memory only, and renews it shortly before it ends. */
@Injectable()
export class AccessTokens implements OnApplicationShutdown {
  #state?: State;
  private readonly requests = new Set<AbortController>();

  constructor(private readonly clock: Clock) {}

  /** Callers that come during a request share it. */
  async get(login: OAuthLogin, source: MailRoute['source']): Promise<string> {
    const state = this.stateOf(login);
    if (state.held && this.isAhead(state.held.renewAt)) return state.held.token;
    try {
      if (state.refusal && this.isAhead(state.refusal.until)) throw state.refusal.error;
      state.request ??= this.renew(state, login, source).finally(() => (state.request = undefined));
      return await state.request;
    } catch (error) {
      if (state.held && this.isAhead(state.held.endsAt)) return state.held.token;
      throw error;
    }
  }

  /** The mail server has refused this token. Another mail may have replaced it already. */
  discard(token: string): void {
    if (this.#state?.held?.token === token) this.#state.held = undefined;
  }

  /** For some seconds, no new token is asked for, and `get` gives this error instead. */
  rememberRefusal(login: OAuthLogin, error: LoginRefused): void {
    const state = this.#state;
    if (state?.key === keyOf(login)) state.refusal = { error, until: this.clock.steady.fromNow(REFUSAL_HOLDS_FOR) };
  }

  /** For a test mail, because the person who sends it may have just corrected the cause. */
  forgetRefusal(): void {
    if (this.#state) this.#state.refusal = undefined;
  }

  onApplicationShutdown(): void {
    for (const request of this.requests) request.abort(new Error('Sitewire is stopping'));
  }

  private stateOf(login: OAuthLogin): State {
    const key = keyOf(login);
    if (this.#state?.key !== key) this.#state = { key };
    return this.#state;
  }

  private isAhead(time: Date): boolean {
    return this.clock.steady.since(time) < 0;
  }

  private async renew(state: State, login: OAuthLogin, source: MailRoute['source']): Promise<string> {
    try {
      const { token, lifeMs } = await this.requestInTime(login, source);
      const { steady } = this.clock;
      const renewAt = steady.fromNow(lifeMs - Math.min(RENEWED_BEFORE_END, lifeMs / 2));
      state.held = { token, renewAt, endsAt: steady.fromNow(lifeMs) };
      return token;
    } catch (error) {
      if (error instanceof LoginRefused) this.rememberRefusal(login, error);
      throw error;
    }
  }

  private async requestInTime(login: OAuthLogin, source: MailRoute['source']): Promise<Grant> {
    const request = new AbortController();
    const cancel = this.clock.deadline(ANSWER_SECONDS * SECOND, () =>
      request.abort(new Error(`No answer within ${ANSWER_SECONDS} s`)),
    );
    this.requests.add(request);
    try {
      return await requestToken(login, source, request.signal);
    } finally {
      cancel();
      this.requests.delete(request);
    }
  }
}

const keyOf = (login: OAuthLogin): string => JSON.stringify(login);
