import { type DynamicModule, UseGuards } from '@nestjs/common';
import { ThrottlerGuard, ThrottlerModule } from '@nestjs/throttler';
import { MINUTE } from '../../libs/time';
import { propertyOf } from '../platform/errors';

/** For a route at which a stranger could guess a password or a link. */
export const Throttled = (): MethodDecorator => UseGuards(ThrottlerGuard);

export function throttling(): DynamicModule {
  return ThrottlerModule.forRoot({
    errorMessage: 'Too many tries. Wait a minute.',
    throttlers: [
      { name: 'default', ttl: MINUTE, limit: 60 },
      {
        // Counted for each account and IP address together, so that a stranger cannot lock the dispatcher out.
        name: 'account',
        ttl: MINUTE,
        limit: 10,
        skipIf: (context) =>
          propertyOf(context.switchToHttp().getRequest<{ body: unknown }>().body, 'password') === undefined,
        getTracker: ({ ip, body }) => `${String(ip)} ${propertyOf(body, 'email')?.trim().toLowerCase() ?? ''}`,
      },
    ],
  });
}
