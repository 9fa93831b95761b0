import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { Clock, DAY, HOUR } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Unauthenticated } from '../platform/errors';
import type { Actor } from '../platform/http';
import { RecurringTasks } from '../platform/recurring-tasks';
import { digestOf, newToken } from '../platform/secrets/secrets';
import { AuditService } from './audit/audit.service';
import { passwordMatches } from './password';
import { Login, PasswordLink, User } from './user.entity';
import { insertLogin, validLogin } from './users.queries';
import type { Credentials } from './users.schema';

/** Counted from the last use, so that a control room's screen is never logged out in mid-shift. */
const IDLE_LIFETIME = 14 * DAY;
const wrongLogin = (): Unauthenticated => new Unauthenticated('The address or the password is wrong.');

@Injectable()
export class SessionsService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
    private readonly clock: Clock,
    tasks: RecurringTasks,
  ) {
    tasks.onOneServer('forget-expired-logins', DAY, async () => {
      const expired = { expiresAt: LessThan(clock.now()) };
      await database.repository(Login).delete(expired);
      await database.repository(PasswordLink).delete(expired);
    });
  }

  async verify({ email, password }: Credentials, address?: string): Promise<User> {
    const user = await this.database.repository(User).findOneBy({ email, disabled: false });
    const matches = await passwordMatches(password, user?.passwordHash);
    // An unknown address is not recorded: it may be a password typed into the wrong box.
    if (user) await this.audit.record({ actor: user.email, action: matches ? 'Log in' : 'Fail to log in', address });
    if (!user || !matches) throw wrongLogin();
    return user;
  }

  /** Gives the cookie's value. */
  async open(user: User): Promise<string> {
    const token = newToken();
    const expiresAt = this.clock.fromNow(IDLE_LIFETIME);
    // Checking a password takes a while, and it may have been replaced meanwhile.
    const opened = await this.database.run(insertLogin(user, digestOf(token), this.clock.now(), expiresAt));
    if (!opened) throw wrongLogin();
    return token;
  }

  async close(token: string): Promise<void> {
    await this.database.repository(Login).delete({ digest: digestOf(token) });
  }

  async actorOf(token: string): Promise<Actor | undefined> {
    const digest = digestOf(token);
    const found = await this.database.first(validLogin(digest, this.clock.now()));
    if (!found) return undefined;
    const { expiresAt, ...actor } = found;
    if (expiresAt < this.clock.fromNow(IDLE_LIFETIME - HOUR)) {
      await this.database.repository(Login).update({ digest }, { expiresAt: this.clock.fromNow(IDLE_LIFETIME) });
    }
    return actor;
  }
}
