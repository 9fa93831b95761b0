import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException, Logger } from '@nestjs/common';
import type { Response } from 'express';
import { z } from 'zod';
import { isOutage, isWriteFailure } from '../database/database';
import { Conflict, Forbidden, Invalid, messageOf, NotFound, propertyOf, Refusal, Unauthenticated } from '../errors';

export const problemSchema = z
  .object({
    type: z.string(),
    title: z.string(),
    status: z.int(),
    detail: z.string(),
    errors: z.array(z.object({ field: z.string(), message: z.string() })),
  })
  .meta({ id: 'Problem' });

const STATUSES = [
  [Invalid, 400],
  [Unauthenticated, 401],
  [Forbidden, 403],
  [NotFound, 404],
  [Conflict, 409],
] as const;

const bodyParserError = z.object({ status: z.int().min(400).max(499), limit: z.number().optional() });

/** Answers every failure with RFC 9457 problem details. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  private readonly logger = new Logger('API');

  catch(error: unknown, host: ArgumentsHost): void {
    const response = host.switchToHttp().getResponse<Response>();
    const [status, detail] = this.judge(error);
    if (response.headersSent) return void response.destroy();
    if (status === 401) response.setHeader('WWW-Authenticate', 'Bearer');
    const problem: z.input<typeof problemSchema> = {
      type: 'about:blank',
      title: STATUS_CODES[status] ?? 'Error',
      status,
      detail,
      errors: error instanceof Refusal ? error.fields : [],
    };
    response.status(status).type('application/problem+json').json(problem);
  }

  private judge(error: unknown): [status: number, detail: string] {
    if (error instanceof Refusal) return [STATUSES.find(([kind]) => error instanceof kind)?.[1] ?? 503, error.message];
    if (error instanceof HttpException) return [error.getStatus(), error.message];
    const unreadable = bodyParserError.safeParse(error).data;
    if (unreadable) {
      const { status, limit } = unreadable;
      return [status, limit ? `The body is larger than the limit of ${limit} bytes.` : messageOf(error)];
    }
    if (isWriteFailure(error))
      return [503, 'The database cannot store anything: it is read-only, or its disk is full.'];
    if (isOutage(error)) return [503, 'The database cannot be reached. Try again shortly.'];
    const code = propertyOf(error, 'code');
    if (code === '23505') return [409, 'This exists already.'];
    if (code === '23503' || code === '23001')
      return [409, 'This refers to something that is gone, or is still in use.'];
    this.logger.error(error);
    return [500, "Something went wrong in Sitewire. The server's log has the details."];
  }
}
