import { randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { Clock } from '../../../libs/time';
import { Database, explaining } from '../../platform/database/database';
import { Conflict } from '../../platform/errors';
import { type Page, type PageQuery, paginate } from '../../platform/http';
import { digestOf } from '../../platform/secrets/secrets';
import { storable } from '../../platform/text';
import type { AccountChanges, AccountView, IssuedAccount, NewAccount } from './accounts.schema';
import { GatewayAccount } from './gateway-account.entity';

const refuseTakenName = explaining({
  gateway_accounts_name_key: new Conflict('Another account has this name.', 'name'),
});

@Injectable()
export class AccountsService {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
  ) {}

  list(query: PageQuery): Promise<Page<AccountView>> {
    return paginate(this.database.repository(GatewayAccount).createQueryBuilder('account'), query, 'name');
  }

  named(name: string): Promise<GatewayAccount | null> {
    return this.database.repository(GatewayAccount).findOneBy({ name: storable(name.toLowerCase()) });
  }

  /** The account as it is now, unless it has been switched off, removed or given a new password since the login. */
  current({ id, digest }: GatewayAccount): Promise<GatewayAccount | null> {
    return this.database.repository(GatewayAccount).findOneBy({ id, digest, enabled: true });
  }

  create(fields: NewAccount): Promise<IssuedAccount> {
    return this.issue({ ...fields, createdAt: this.clock.now() });
  }

  async update(id: number, changes: AccountChanges): Promise<AccountView> {
    return this.save({ ...(await this.get(id)), ...changes });
  }

  async renewPassword(id: number): Promise<IssuedAccount> {
    return this.issue(await this.get(id));
  }

  async remove(id: number): Promise<void> {
    await this.database.repository(GatewayAccount).remove(await this.get(id));
  }

  /** 144 random bits cannot be guessed, and are short enough for the password field of a UPS or a printer. */
  private async issue(account: Omit<GatewayAccount, 'id' | 'digest'>): Promise<IssuedAccount> {
    const password = randomBytes(18).toString('base64url');
    return { ...(await this.save({ ...account, digest: digestOf(password) })), password };
  }

  private save(account: Omit<GatewayAccount, 'id'>): Promise<GatewayAccount> {
    return this.database.repository(GatewayAccount).save(account).catch(refuseTakenName);
  }

  private get(id: number): Promise<GatewayAccount> {
    return this.database.get(GatewayAccount, id, 'gateway account', { lock: true });
  }
}
