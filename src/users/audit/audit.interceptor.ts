import { type CallHandler, type ExecutionContext, Injectable, type NestInterceptor } from '@nestjs/common';
import { from, lastValueFrom, type Observable } from 'rxjs';
import { z } from 'zod';
import { Database } from '../../platform/database/database';
import { type AuthenticatedRequest, operationOf } from '../../platform/http';
import { AuditService, type AuditedAction } from './audit.service';

const createdSchema = z.object({ id: z.int() });

/** Makes each change through the API one transaction together with its audit entry. */
@Injectable()
export class AuditInterceptor implements NestInterceptor {
  constructor(
    private readonly audit: AuditService,
    private readonly database: Database,
  ) {}

  intercept(context: ExecutionContext, next: CallHandler<unknown>): Observable<unknown> {
    const request = context.switchToHttp().getRequest<AuthenticatedRequest>();
    const operation = operationOf(context.getHandler());
    if (!operation || !request.actor || ['GET', 'HEAD'].includes(request.method) || operation.effect === 'none') {
      return next.handle();
    }
    const target = request.path.replace('/api/v1', '');
    const action: AuditedAction = {
      actor: request.actor.name,
      action: operation.summary,
      target,
      details: operation.confidential ? undefined : request.body,
      address: request.ip,
    };
    const handle = (): Promise<unknown> => lastValueFrom(next.handle());
    if (operation.effect === 'outside') return from(this.audit.record(action).then(handle));

    return from(
      this.database.repeatableTransaction(async () => {
        const reply = await handle();
        const created = Object.keys(request.params).length === 0 && createdSchema.safeParse(reply).data;
        await this.audit.record({ ...action, target: created ? `${target}/${created.id}` : target });
        return reply;
      }),
    );
  }
}
