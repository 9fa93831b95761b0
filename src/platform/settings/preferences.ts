import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { Database } from '../database/database';
import { storedPreference } from '../platform.queries';
import { StoredPreference } from './preference.entity';

/** A group of options that is set in the console. Its schema must give a default for every key. */
export interface Preference<Value extends object> {
  name: string;
  schema: z.ZodType<Value>;
}

@Injectable()
export class Preferences {
  constructor(private readonly database: Database) {}

  async get<Value extends object>({ name, schema }: Preference<Value>): Promise<Value> {
    const stored = await this.database.first(storedPreference(name));
    return schema.parse(stored?.value ?? {});
  }

  async set<Value extends object>({ name }: Preference<Value>, value: Value): Promise<Value> {
    await this.database.repository(StoredPreference).upsert({ name, value }, ['name']);
    return value;
  }
}
