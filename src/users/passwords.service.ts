import { Injectable } from '@nestjs/common';
import { IsNull, MoreThan } from 'typeorm';
import { Clock, DAY } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Conflict, Forbidden, Invalid, NotFound } from '../platform/errors';
import type { Actor } from '../platform/http';
import { digestOf, newToken } from '../platform/secrets/secrets';
import { Installation } from '../platform/settings/installation';
import { Settings } from '../platform/settings/settings';
import { AuditService } from './audit/audit.service';
import { hashPassword, passwordMatches } from './password';
import { PasswordLink, User } from './user.entity';
import type { PasswordChange, PasswordChoice, PasswordLinkView } from './users.schema';
import { UsersService } from './users.service';

const LINK_LIFETIME = 3 * DAY;
const deadLink = (): Invalid => Invalid.field('token', 'this link has been used or has expired; ask for a new one');

/** Nobody sets another person's password. An administrator hands over a link that works once. */
@Injectable()
export class PasswordsService {
  constructor(
    private readonly database: Database,
    private readonly users: UsersService,
    private readonly audit: AuditService,
    private readonly installation: Installation,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** The link to print at a start, for as long as no administrator can log in. */
  async firstLink(): Promise<PasswordLinkView | undefined> {
    if (await this.users.hasWorkingAdministrator()) return undefined;
    if (this.settings.adminEmail) await this.users.createFirstAdministrator(this.settings.adminEmail);
    const administrator = await this.database
      .repository(User)
      .findOne({ where: { role: 'administrator' }, order: { disabled: 'ASC', id: 'ASC' } });
    return this.issue(administrator?.id ?? null);
  }

  async linkFor(userId: number): Promise<PasswordLinkView> {
    const { disabled } = await this.database.get(User, userId, 'user');
    if (disabled) throw new Conflict('This user is disabled. An administrator must enable them first.');
    await this.database.repository(PasswordLink).delete({ userId });
    return this.issue(userId);
  }

  async linkForAddress(email: string): Promise<PasswordLinkView> {
    const user = await this.database.repository(User).findOneBy({ email: email.trim().toLowerCase() });
    if (!user) throw new NotFound('user with the address', email);
    const link = await this.linkFor(user.id);
    await this.audit.record({ actor: 'command line', action: 'Make a password link', target: `/users/${user.id}` });
    return link;
  }

  async ownerOf(token: string): Promise<{ email: string | null }> {
    const { userId } = await this.findLink(token);
    return { email: userId === null ? null : (await this.database.get(User, userId, 'user')).email };
  }

  async choose({ token, password, email }: PasswordChoice): Promise<User> {
    await this.findLink(token);
    const passwordHash = await hashPassword(password);
    return this.database.transaction(async () => {
      await this.database.lock('users');
      const { userId } = await this.findLink(token);
      const user =
        userId === null ? await this.createAdministrator(email) : await this.database.get(User, userId, 'user');
      if (user.disabled) throw new Forbidden('This account is disabled.');
      await this.store(user, passwordHash);
      await this.audit.record({ actor: user.email, action: 'Set a password by a link' });
      return user;
    });
  }

  async change(actor: Actor, { currentPassword, password }: PasswordChange): Promise<User> {
    if (actor.userId === undefined) throw new Forbidden('A token has no password.');
    const user = await this.database.get(User, actor.userId, 'user');
    if (!(await passwordMatches(currentPassword, user.passwordHash)))
      throw Invalid.field('currentPassword', 'is wrong');
    await this.store(user, await hashPassword(password));
    return user;
  }

  private async issue(userId: number | null): Promise<PasswordLinkView> {
    const token = newToken();
    const expiresAt = this.clock.fromNow(LINK_LIFETIME);
    await this.database.repository(PasswordLink).insert({ digest: digestOf(token), userId, expiresAt });
    // Browsers do not send what follows the #, so the token stays out of proxies' logs.
    return { url: `${(await this.installation.get()).publicUrl}/set-password#${token}`, expiresAt };
  }

  private async findLink(token: string): Promise<PasswordLink> {
    const link = await this.database
      .repository(PasswordLink)
      .findOneBy({ digest: digestOf(token), expiresAt: MoreThan(this.clock.now()) });
    if (!link) throw deadLink();
    return link;
  }

  private async createAdministrator(email: string | undefined): Promise<User> {
    if (!email) throw Invalid.field('email', 'is required for the first administrator');
    const user = await this.users.createFirstAdministrator(email);
    if (!user) throw deadLink();
    await this.database.repository(PasswordLink).delete({ userId: IsNull() });
    return user;
  }

  private async store(user: User, passwordHash: string): Promise<void> {
    await this.database.repository(User).update(user.id, { passwordHash });
    user.passwordHash = passwordHash;
    await this.users.revokeAccess(user.id);
  }
}
