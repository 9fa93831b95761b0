import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource, EntityManager, EntityTarget, FindOptionsWhere, ObjectLiteral, Repository } from 'typeorm';
import { NotFound, propertyOf, type Refusal } from '../errors';

interface Scope {
  /** Unset when the transaction ends, since a timer started inside it keeps the scope. */
  manager?: EntityManager;
}

const DEADLOCK = '40P01';
export const READ_ONLY = '25006';

/** All access to Postgres. Whatever is called inside `transaction` takes part in it, without being handed anything. */
export class Database {
  private readonly scopes = new AsyncLocalStorage<Scope>();

  constructor(
    readonly dataSource: DataSource,
    readonly url: string,
  ) {}

  async close(): Promise<void> {
    await this.dataSource.destroy();
    // Until it is disabled, Node keeps it in memory and copies its value to every new promise in this process.
    this.scopes.disable();
  }

  /** Hears of every statement that fails, whoever ran it and whatever they make of the failure. */
  onFailure(hear: (error: unknown) => void): void {
    this.dataSource.subscribers.push({ afterQuery: ({ success, error }) => (success ? undefined : hear(error)) });
  }

  /** Ask for it at each use: it is bound to the transaction of the moment. */
  repository<Entity extends ObjectLiteral>(entity: EntityTarget<Entity>): Repository<Entity> {
    return this.manager.getRepository(entity);
  }

  /** The entity with this id, or a `NotFound` that calls it `what`. `lock` holds it until the transaction ends. */
  async get<Entity extends { id: number }>(
    entity: EntityTarget<Entity>,
    id: number,
    what: string,
    { lock = false } = {},
  ): Promise<Entity> {
    const found = await this.repository(entity).findOne({
      where: { id } as FindOptionsWhere<Entity>,
      lock: lock ? { mode: 'for_no_key_update' } : undefined,
    });
    if (!found) throw new NotFound(what, id);
    return found;
  }

  /** The rows of any statement, also of `UPDATE … RETURNING`. */
  async rows<Row>(sql: string, parameters: unknown[] = []): Promise<Row[]> {
    const shared = this.manager.queryRunner;
    const runner = shared ?? this.dataSource.createQueryRunner();
    try {
      return (await runner.query(sql, parameters, true)).records as Row[];
    } finally {
      if (!shared) await runner.release();
    }
  }

  async row<Row>(sql: string, parameters: unknown[] = []): Promise<Row | undefined> {
    return (await this.rows<Row>(sql, parameters))[0];
  }

  /** An entity's columns under their property names, so that a statement of one's own can return entities. */
  columnsOf(entity: EntityTarget<ObjectLiteral>): string {
    const { columns } = this.dataSource.getMetadata(entity);
    return columns.map(({ databaseName, propertyName }) => `"${databaseName}" AS "${propertyName}"`).join(', ');
  }

  /** Joins the transaction that is under way, or starts one. */
  transaction<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.manager.queryRunner ? work() : this.within(this.dataSource.manager, work);
  }

  /** Like `transaction`, but a failure undoes this work alone and leaves an outer transaction usable. */
  savepoint<Result>(work: () => Promise<Result>): Promise<Result> {
    return this.within(this.manager, work);
  }

  /** A transaction that is run again if Postgres chose it as a deadlock's victim. It must touch nothing outside. */
  async repeatableTransaction<Result>(work: () => Promise<Result>): Promise<Result> {
    for (let tries = 1; ; tries++) {
      try {
        return await this.savepoint(work);
      } catch (error) {
        if (propertyOf(error, 'code') !== DEADLOCK || tries === 3) throw error;
      }
    }
  }

  /** Leaves the transaction that is under way: for work that outlives it, or must stay if it fails. */
  detached<Result>(work: () => Result): Result {
    return this.scopes.run({}, work);
  }

  /** Makes others who ask for the same name wait until this transaction ends. */
  async lock(name: string): Promise<void> {
    await this.rows('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
  }

  private get manager(): EntityManager {
    return this.scopes.getStore()?.manager ?? this.dataSource.manager;
  }

  private within<Result>(outer: EntityManager, work: () => Promise<Result>): Promise<Result> {
    return outer.transaction(async (manager) => {
      const scope: Scope = { manager };
      try {
        return await this.scopes.run(scope, work);
      } finally {
        scope.manager = undefined;
      }
    });
  }
}

/** For `.catch`: turns the violation of a named constraint into a refusal in the user's words. */
export function explaining(refusals: Record<string, Refusal>): (error: unknown) => never {
  return (error) => {
    throw refusals[propertyOf(error, 'constraint') ?? ''] ?? error;
  };
}

/** Whether the database answers but cannot store: a full or broken disk, or read-only mode. */
export function isWriteFailure(error: unknown): boolean {
  return ['53100', '58030', READ_ONLY].includes(propertyOf(error, 'code') ?? '');
}

/** Whether the database is away or cannot store, as opposed to having refused this one statement. */
export function isOutage(error: unknown): boolean {
  const code = propertyOf(error, 'code') ?? '';
  const message = propertyOf(error, 'message') ?? '';
  return (
    isWriteFailure(error) ||
    propertyOf(error, 'severity') === 'FATAL' ||
    /^(08|53|57P|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH|ENETUNREACH|ENOTFOUND|EAI_AGAIN)/.test(code) ||
    /^connect ENOENT|Connection terminated|timeout exceeded when trying to connect|not queryable|runner (was )?already released/i.test(
      message,
    )
  );
}

/** Whether the same work may well succeed if its transaction is run again. */
export function isTransient(error: unknown): boolean {
  return isOutage(error) || propertyOf(error, 'code') === DEADLOCK;
}

/** A pattern for ILIKE that finds the text as it is, wildcards and all. */
export function containing(text: string): string {
  return `%${text.replace(/[\\%_]/g, '\\$&')}%`;
}
