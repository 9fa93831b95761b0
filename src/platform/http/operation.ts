import {
  applyDecorators,
  type CallHandler,
  type ExecutionContext,
  HttpCode,
  Injectable,
  type NestInterceptor,
  SetMetadata,
} from '@nestjs/common';
import { map, type Observable } from 'rxjs';
import type { z } from 'zod';
import type { Role } from './actor';

export interface OperationSpec {
  /** An imperative phrase. The API description and the audit log both show it. */
  summary: string;
  /** The least role that may call it. */
  access: Role | 'public';
  /** The reply is filtered through it, so a column that it does not name cannot leak. */
  returns?: z.ZodType;
  /** Request headers, for the API description. The handler reads and checks them. */
  headers?: z.ZodObject;
  /** The media type of a reply that is not JSON. */
  produces?: string;
  /** By default 204 without a reply, and otherwise 201 for POST and 200 for the rest. */
  status?: number;
  /**
   * By default a change runs in one transaction with its audit entry, and is run again after a deadlock.
   * `outside` is for one that waits on a device or a server: it is audited first and gets no transaction.
   * `none` is for a POST that changes nothing, such as a preview.
   */
  effect?: 'outside' | 'none';
  /** Keeps the whole body out of the audit log, as for a file that may hold passwords. */
  confidential?: boolean;
}

const OPERATION = 'sitewire:operation';

/** Every route has one: a route without it is closed to all. */
export function Operation(spec: OperationSpec): MethodDecorator {
  const status = spec.status ?? (spec.returns || spec.produces ? undefined : 204);
  return applyDecorators(SetMetadata(OPERATION, spec), ...(status ? [HttpCode(status)] : []));
}

export function operationOf(handler: ReturnType<ExecutionContext['getHandler']>): OperationSpec | undefined {
  return Reflect.getMetadata(OPERATION, handler) as OperationSpec | undefined;
}

/** Lets out only what the operation's schema names. */
@Injectable()
export class ReplyInterceptor implements NestInterceptor {
  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown> {
    const operation = operationOf(context.getHandler());
    if (operation?.produces) return next.handle();
    return next.handle().pipe(map((reply) => operation?.returns?.parse(reply)));
  }
}
