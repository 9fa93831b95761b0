import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Secrets } from '../platform/secrets/secrets';
import { ServerName } from '../platform/settings/server-name';
import { Warnings } from '../platform/warnings';
import { sealingKeysOf } from './catalogue';

/** Warns if this server's key cannot decrypt the stored secrets, so that nobody finds out only when a command fails. */
@Injectable()
export class KeyWarning {
  private passedAt?: Date;

  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly serverName: ServerName,
    private readonly clock: Clock,
    warnings: Warnings,
  ) {
    warnings.register('wrong-secret-key', () => this.check());
  }

  private async check(): Promise<string | undefined> {
    // A good result is kept for a minute, since the check reads every site and every page asks for the warnings.
    if (this.passedAt && this.clock.steady.since(this.passedAt) < MINUTE) return undefined;
    const { keyId } = this.secrets;
    const others = (await sealingKeysOf((sql) => this.database.dataSource.query(sql))).filter((id) => id !== keyId);
    this.passedAt = others.length === 0 ? this.clock.steady.now() : undefined;
    if (others.length === 0) return undefined;
    return (
      `The server "${this.serverName.value}" has the secret key ${keyId}, and cannot read the PINs, passwords and ` +
      `addresses that were stored with the key ${others.join(' or ')}. Give it that key, or enter them again.`
    );
  }
}
