import { Injectable } from '@nestjs/common';
import { Clock, MINUTE } from '../../libs/time';
import { Database } from '../platform/database/database';
import { Secrets } from '../platform/secrets/secrets';
import { ServerName } from '../platform/settings/server-name';
import { Warnings } from '../platform/warnings';
import { sealingKeysOf } from './catalogue';

/** Says so before a command fails for it, when this server cannot open the stored secrets. */
@Injectable()
export class KeyWarning {
  private soundAt?: Date;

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
    // It reads every site, and every page asks for the warnings.
    if (this.soundAt && this.clock.steady.since(this.soundAt) < MINUTE) return undefined;
    const { keyId } = this.secrets;
    const others = (await sealingKeysOf((sql) => this.database.rows(sql))).filter((id) => id !== keyId);
    this.soundAt = others.length === 0 ? this.clock.steady.now() : undefined;
    if (others.length === 0) return undefined;
    return (
      `The server "${this.serverName.value}" has the secret key ${keyId}, and cannot read the PINs, passwords and ` +
      `addresses that were stored with the key ${others.join(' or ')}. Give it that key, or enter them again.`
    );
  }
}
