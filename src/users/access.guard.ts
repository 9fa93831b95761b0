import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import { Forbidden, Unauthenticated } from '../platform/errors';
import { type Actor, type AuthenticatedRequest, hasRole, operationOf } from '../platform/http';
import { sameSecret } from '../platform/secrets/secrets';
import { csrfTokenOf, readSessionCookie } from './session-cookie';
import { SessionsService } from './sessions.service';
import { TokensService } from './tokens/tokens.service';

/** Checks the login and the role for every route. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(
    private readonly sessions: SessionsService,
    private readonly tokens: TokensService,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const access = operationOf(context.getHandler())?.access;
    if (access === 'public') return true;
    const request = context.switchToHttp().getRequest<AuthenticatedRequest>();
    const actor = await this.identify(request);
    if (!actor) throw new Unauthenticated('Log in, or send a valid token as "Authorization: Bearer …".');
    if (!access) throw new Forbidden('This route does not say who may use it.');
    if (!hasRole(actor, access)) throw new Forbidden(`This needs the role ${access}, and yours is ${actor.role}.`);
    request.actor = actor;
    request.isStillValid = async () => (await this.identify(request)) !== undefined;
    return true;
  }

  private async identify(request: AuthenticatedRequest): Promise<Actor | undefined> {
    const bearer = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '')?.[1];
    if (bearer) return this.tokens.actorOf(bearer);

    const cookie = readSessionCookie(request);
    const actor = cookie && (await this.sessions.actorOf(cookie));
    if (!actor) return undefined;
    const reads = request.method === 'GET' || request.method === 'HEAD';
    if (!reads && !sameSecret(request.get('X-CSRF-Token') ?? '', csrfTokenOf(cookie))) {
      throw new Forbidden('The X-CSRF-Token header is missing or wrong. Reload the page.');
    }
    return actor;
  }
}
