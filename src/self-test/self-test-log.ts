import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, IsNull, LessThanOrEqual } from 'typeorm';
import { Database } from '../platform/database/database';
import { SelfTest } from './self-test.entity';

const KEPT = 200;

/** The stored tests. */
@Injectable()
export class SelfTestLog {
  constructor(private readonly database: Database) {}

  /** Take this before changing a test, the settings or the timetable, and before raising or clearing an alarm. */
  lock(): Promise<void> {
    return this.database.lock('self-test');
  }

  async findLocked(where: FindOptionsWhere<SelfTest>): Promise<SelfTest | null> {
    await this.lock();
    return this.database.repository(SelfTest).findOneBy(where);
  }

  open(): Promise<SelfTest[]> {
    return this.database.repository(SelfTest).find({ where: { open: true }, order: { id: 'ASC' } });
  }

  newest(count: number): Promise<SelfTest[]> {
    return this.database.repository(SelfTest).find({ order: { id: 'DESC' }, take: count });
  }

  newestOf(modemId: number | null): Promise<SelfTest | null> {
    return this.database
      .repository(SelfTest)
      .findOne({ where: { modemId: modemId ?? IsNull() }, order: { id: 'DESC' } });
  }

  /** Also deletes old tests. They are counted instead of dated, since the clock may be wrong. */
  async add(fields: Partial<SelfTest>): Promise<SelfTest> {
    const tests = this.database.repository(SelfTest);
    const [newestToDelete] = await tests.find({ order: { id: 'DESC' }, skip: KEPT - 1, take: 1 });
    if (newestToDelete) await tests.delete({ open: false, id: LessThanOrEqual(newestToDelete.id) });
    const test = tests.create(fields);
    await tests.insert(test);
    return this.database.get(SelfTest, test.id, 'self-test');
  }

  async update(test: SelfTest, changes: Partial<SelfTest>): Promise<void> {
    await this.database.repository(SelfTest).update(test.id, changes);
    Object.assign(test, changes);
  }
}
