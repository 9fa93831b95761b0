import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, IsNull } from 'typeorm';
import { Database } from '../platform/database/database';
import { SelfTest } from './self-test.entity';

const KEPT = 200;

/** The stored tests. */
@Injectable()
export class TestLog {
  constructor(private readonly database: Database) {}

  /** Whoever changes a test, the choices or the timetable takes this first, and before any alarm. */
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

  /** Old ones go by count, not by age, since the clock may be wrong. */
  async add(fields: Partial<SelfTest>): Promise<SelfTest> {
    await this.database.rows(
      'DELETE FROM self_tests WHERE NOT open AND id IN (SELECT id FROM self_tests ORDER BY id DESC OFFSET $1)',
      [KEPT - 1],
    );
    const test = this.database.repository(SelfTest).create(fields);
    await this.database.repository(SelfTest).insert(test);
    return this.database.get(SelfTest, test.id, 'self-test');
  }

  async update(test: SelfTest, changes: Partial<SelfTest>): Promise<void> {
    await this.database.repository(SelfTest).update(test.id, changes);
    Object.assign(test, changes);
  }
}
