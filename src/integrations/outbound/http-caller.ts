import http from 'node:http';
import https from 'node:https';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { z } from 'zod';
import { hasBrokenPassword, maskPasswordsOf } from '../../../libs/passwords';
import { Clock, SECOND, withDeadline } from '../../../libs/time';
import { version } from '../../../package.json';
import { messageOf } from '../../platform/errors';
import { storable } from '../../platform/text';
import { guardedLookup, hostOf, sharingLookups, SYSTEM_RESOLUTION } from './address-guard';
import { type AnswerHead, pauseAskedFor } from './retry-after';

const ANSWER_SECONDS = 10;

export const callResultSchema = z
  .object({
    ok: z.boolean(),
    status: z.int().nullable().describe('The HTTP status, if there was an answer.'),
    problem: z.string().nullable(),
  })
  .meta({ id: 'IntegrationTestResult' });
export type CallResult = z.output<typeof callResultSchema> & {
  /** The pause that the receiver has asked for with Retry-After. */
  pauseMs?: number;
};

interface HttpCall {
  url: string;
  method: 'GET' | 'POST';
  headers?: Record<string, string>;
  body?: string;
}

export const failedCall = (error: unknown): CallResult => ({
  ok: false,
  status: null,
  problem: storable(messageOf(error)).slice(0, 300),
});

/** Calls addresses that users gave. It follows no redirect, reads no body, and names no path or query in a problem. */
@Injectable()
export class HttpCaller implements OnModuleDestroy {
  resolution = sharingLookups(SYSTEM_RESOLUTION);
  private readonly open = new Set<http.ClientRequest>();
  private stopped = false;

  constructor(private readonly clock: Clock) {}

  /** Once Sitewire is stopping, calls fail through no fault of the receiver. */
  get isStopped(): boolean {
    return this.stopped;
  }

  /** Never throws. An error in `prepare`, such as a secret that cannot be decrypted, also becomes a failed result. */
  async call(prepare: () => HttpCall): Promise<CallResult> {
    try {
      if (this.stopped) throw new Error('Sitewire is stopping');
      const answer = await this.answerTo(prepare());
      const { status } = answer;
      if (status >= 200 && status < 300) return { ok: true, status, problem: null };
      const pauseMs = pauseAskedFor(answer, this.clock.now());
      if (pauseMs !== undefined) {
        const problem = `It answered ${status} and asked for a pause, which lasts ${Math.ceil(pauseMs / SECOND)} s`;
        return { ok: false, status, problem, pauseMs };
      }
      const redirect = status >= 300 && status < 400 ? ', a redirect, which is not followed' : '';
      return { ok: false, status, problem: `It answered ${status}${redirect}` };
    } catch (error) {
      return failedCall(error);
    }
  }

  onModuleDestroy(): void {
    this.stopped = true;
    for (const request of this.open) request.destroy(new Error('Sitewire is stopping'));
  }

  private answerTo({ url: address, method, headers, body }: HttpCall): Promise<AnswerHead> {
    const url = new URL(address);
    const request = (url.protocol === 'https:' ? https : http).request(url, {
      method,
      headers: { 'User-Agent': `Sitewire/${version}`, ...headers },
      agent: false,
      lookup: guardedLookup(hostOf(url), this.resolution),
    });
    // With an unescaped character in the password, parts of it are read as host and port, which an error would show.
    if (hasBrokenPassword(address))
      request.on('error', (error) => (error.message = maskPasswordsOf([address], messageOf(error))));
    this.open.add(request);
    const answered = new Promise<AnswerHead>((resolve, reject) => {
      request.on('response', (answer) => resolve({ status: answer.statusCode ?? 0, headers: answer.headers }));
      request.on('error', reject);
      request.on('close', () => reject(new Error('It hung up without an answer')));
      request.end(body);
    });
    return withDeadline(this.clock, ANSWER_SECONDS * SECOND, answered, () => {
      throw new Error(`No answer within ${ANSWER_SECONDS} s`);
    }).finally(() => {
      this.open.delete(request);
      request.destroy();
    });
  }
}
