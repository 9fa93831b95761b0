import { randomInt } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { type FindOperator, In, MoreThan } from 'typeorm';
import { Clock, DAY } from '../../../libs/time';
import { Database } from '../../platform/database/database';
import { Secrets } from '../../platform/secrets/secrets';
import { Dispatch } from '../notices/notice.entity';

/** How long a link or code is valid. It is long enough for a weekend. */
export const ANSWER_WITHIN = 3 * DAY;
const PURPOSE = 'acknowledge';

/** The link in a mail and the code in an SMS. Each stands for one dispatch, and so for the alarms in it. */
@Injectable()
export class LinksAndCodes {
  constructor(
    private readonly database: Database,
    private readonly secrets: Secrets,
    private readonly clock: Clock,
  ) {}

  tokenOf(dispatch: Dispatch): string {
    return `${dispatch.id}.${this.secrets.sign(PURPOSE, signedPartOf(dispatch))}`;
  }

  /** Undefined for a token that is wrong or has expired. */
  async byToken(token: string): Promise<Dispatch | undefined> {
    const [, id, signature] = /^(\d{1,15})\.([\w-]+)$/.exec(token) ?? [];
    if (!id || !signature) return undefined;
    const dispatch = await this.database.repository(Dispatch).findOneBy({ id: Number(id), createdAt: this.valid() });
    return dispatch && this.secrets.verify(PURPOSE, signedPartOf(dispatch), signature) ? dispatch : undefined;
  }

  /** Five digits, since four could be taken for an SMR password and be masked. */
  async newCode(contactId: number): Promise<string> {
    for (;;) {
      const code = String(randomInt(10_000, 100_000));
      if ((await this.byCodes(contactId, [code])).length === 0) return code;
    }
  }

  byCodes(contactId: number, codes: string[]): Promise<Dispatch[]> {
    return this.database.repository(Dispatch).findBy({ contactId, code: In(codes), createdAt: this.valid() });
  }

  private valid(): FindOperator<Date> {
    return MoreThan(this.clock.fromNow(-ANSWER_WITHIN));
  }
}

/** The time is signed too, because the same ids are given out again after a backup has been restored. */
function signedPartOf({ id, contactId, createdAt }: Dispatch): string {
  return `${id} ${contactId} ${createdAt.getTime()}`;
}
