import { onPrimary, openPool, type Pool } from "./connections.ts";

/** One change to the schema. Once released it is never edited; a later one amends it. */
export interface Migration {
  readonly name: string;
  readonly text: TemplateStringsArray;
}

/** Declares a migration: ``migration("shop/1")`create table …` ``. It takes no values. */
export const migration =
  (name: string) =>
  (text: TemplateStringsArray): Migration => ({ name, text });

/** The only tables without row-level security: tenants, credential lookup and the runtime's queues. */
export const tablesWithoutTenantIsolation: ReadonlyArray<string> = [
  "migrations",
  "tenants",
  "api_keys",
  "vpn_token_tenants",
  "outbox",
  "schedules",
  "public_events",
];

/** What migrating did. */
export interface Migrated {
  readonly applied: ReadonlyArray<string>;
  /** The role that the runtime must take on, if the URL's own bypasses row-level security. */
  readonly role: string | undefined;
  /** Whether the server has `transaction_timeout`, which came with PostgreSQL 17. */
  readonly timesTransactions: boolean;
}

type Transaction = Parameters<Parameters<Pool["begin"]>[1]>[0];

const missingFrom = async (
  tx: Transaction,
  migrations: ReadonlyArray<Migration>,
): Promise<Array<Migration>> => {
  const done = new Set(
    (await tx<Array<{ name: string }>>`select name from migrations`).map((row) => row.name),
  );
  return migrations.filter(({ name }) => !done.has(name));
};

const apply = async (
  tx: Transaction,
  migrations: ReadonlyArray<Migration>,
): Promise<Array<string>> => {
  await tx`
    create table if not exists migrations (
      name text primary key,
      applied_at timestamptz not null default now()
    )`;
  const missing = await missingFrom(tx, migrations);
  for (const { name, text } of missing) {
    await tx(text)
      .simple()
      .catch((cause: Error) => {
        throw new Error(`Migration ${name} failed, and nothing was changed: ${cause.message}`, {
          cause,
        });
      });
    await tx`insert into migrations (name) values (${name})`;
  }
  return missing.map(({ name }) => name);
};

const requireIsolation = async (tx: Transaction): Promise<void> => {
  const [open] = await tx<Array<{ name: string }>>`
    select relname as name from pg_class
    where relnamespace = current_schema()::regnamespace and relkind in ('r', 'p')
      and not (relrowsecurity and relforcerowsecurity)
      and relname <> all (${tablesWithoutTenantIsolation}::name[])
      and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')`;
  if (open !== undefined) {
    throw new Error(
      `The table ${open.name} is not confined to a tenant. Add "call isolate_tenants('${open.name}')" to its migration, or give Callosum a database of its own.`,
    );
  }

  // A view reads with the rights of its owner, who may be a superuser and see every tenant.
  const [view] = await tx<Array<{ name: string }>>`
    select relname as name from pg_class
    where relnamespace = current_schema()::regnamespace and relkind in ('v', 'm')
      and not exists (
        select from pg_options_to_table(reloptions)
        where case option_name when 'security_invoker' then option_value::boolean end)
      and not exists (select from pg_depend where objid = pg_class.oid and deptype = 'e')`;
  if (view !== undefined) {
    throw new Error(
      `The view ${view.name} would show every tenant's rows. Make it a plain view "with (security_invoker)".`,
    );
  }
};

const confinedRole = async (tx: Transaction): Promise<string | undefined> => {
  const [user] = await tx<Array<{ bypasses: boolean }>>`
    select rolsuper or rolbypassrls as bypasses from pg_roles where rolname = current_user`;
  if (user?.bypasses !== true) return undefined;
  // Roles belong to the whole server, so another database may be creating this one right now.
  await tx`
    do $$ begin
      begin
        create role callosum_runtime;
      exception when duplicate_object or unique_violation then null;
      end;
      -- From version 16, whoever makes a role is its member without the right to take it on.
      if not pg_has_role('callosum_runtime',
        case when current_setting('server_version_num')::int < 160000 then 'member' else 'set' end)
      then
        grant callosum_runtime to current_user;
      end if;
      execute format(
        'grant usage on schema %1$I to callosum_runtime;
         grant select, insert, update, delete on all tables in schema %1$I to callosum_runtime;
         grant usage, select on all sequences in schema %1$I to callosum_runtime',
        current_schema());
    end $$`;
  return "callosum_runtime";
};

/** Applies what is missing, all or nothing. Processes that start together take turns. */
export const migrate = async (
  url: string,
  migrations: ReadonlyArray<Migration>,
): Promise<Migrated> => {
  const pool = openPool(url, { ...onPrimary, max: 1 });
  try {
    return await pool.begin(async (tx) => {
      await tx`select pg_advisory_xact_lock(hashtextextended('callosum migrations', 0))`;
      const applied = await apply(tx, migrations);
      await requireIsolation(tx);
      const timeouts = await tx`select from pg_settings where name = 'transaction_timeout'`;
      return { applied, role: await confinedRole(tx), timesTransactions: timeouts.length > 0 };
    });
  } finally {
    await pool.end({ timeout: 1 });
  }
};

/** The names of the migrations that `migrate` would apply. It writes nothing. */
export const pendingMigrations = async (
  url: string,
  migrations: ReadonlyArray<Migration>,
): Promise<Array<string>> => {
  const pool = openPool(url, { ...onPrimary, max: 1 });
  try {
    return await pool.begin(async (tx) => {
      const isNew = (await tx`select where to_regclass('migrations') is null`).length > 0;
      return (isNew ? migrations : await missingFrom(tx, migrations)).map(({ name }) => name);
    });
  } finally {
    await pool.end({ timeout: 1 });
  }
};
