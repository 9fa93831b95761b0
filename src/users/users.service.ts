import { Injectable } from '@nestjs/common';
import { IsNull, Not } from 'typeorm';
import { Clock } from '../../libs/time';
import { Database, explaining } from '../platform/database/database';
import { Conflict } from '../platform/errors';
import { mapPage, type Page, type PageQuery, paginate } from '../platform/http';
import { Topic } from '../platform/topic';
import { Login, PasswordLink, User } from './user.entity';
import type { NewUser, UserChanges, UserView } from './users.schema';

const refuseTakenAddress = explaining({ users_email_key: new Conflict('Another user has this address.', 'email') });

@Injectable()
export class UsersService {
  /** It is published only once for an installation. */
  readonly firstAdministratorAdded = new Topic<User>();

  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  async list(query: PageQuery): Promise<Page<UserView>> {
    return mapPage(await paginate(this.database.repository(User).createQueryBuilder('u'), query, 'name'), viewOf);
  }

  async create(user: NewUser): Promise<UserView> {
    return viewOf(await this.insert(user));
  }

  /** Does nothing if there is an administrator already. */
  createFirstAdministrator(email: string): Promise<User | undefined> {
    return this.database.transaction(async () => {
      await this.database.lock('users');
      if (await this.database.repository(User).existsBy({ role: 'administrator' })) return undefined;
      const user = await this.insert({ email, name: email, role: 'administrator' });
      await this.firstAdministratorAdded.publish(user);
      return user;
    });
  }

  update(id: number, changes: UserChanges): Promise<UserView> {
    return this.keepingAnAdministrator(async () => {
      const user = Object.assign(await this.database.get(User, id, 'user'), changes);
      await this.database.repository(User).save(user).catch(refuseTakenAddress);
      if (user.disabled) await this.revokeAccess(id);
      return viewOf(user);
    });
  }

  remove(id: number): Promise<void> {
    return this.keepingAnAdministrator(async () => {
      await this.database.repository(User).remove(await this.database.get(User, id, 'user'));
    });
  }

  /** Ends the user's sessions and deletes their password links. */
  async revokeAccess(userId: number): Promise<void> {
    await this.database.repository(Login).delete({ userId });
    await this.database.repository(PasswordLink).delete({ userId });
  }

  hasWorkingAdministrator(): Promise<boolean> {
    return this.database
      .repository(User)
      .existsBy({ role: 'administrator', disabled: false, passwordHash: Not(IsNull()) });
  }

  private insert(user: NewUser): Promise<User> {
    return this.database
      .repository(User)
      .save({ ...user, passwordHash: null, disabled: false, createdAt: this.clock.now(), lastLoginAt: null })
      .catch(refuseTakenAddress);
  }

  private keepingAnAdministrator<Result>(change: () => Promise<Result>): Promise<Result> {
    return this.database.transaction(async () => {
      await this.database.lock('users');
      const hadOne = await this.hasWorkingAdministrator();
      const result = await change();
      if (hadOne && !(await this.hasWorkingAdministrator())) {
        throw new Conflict('This is the last administrator who can log in. Make another one first.');
      }
      return result;
    });
  }
}

function viewOf({ passwordHash, ...user }: User): UserView {
  return { ...user, hasPassword: passwordHash !== null };
}
