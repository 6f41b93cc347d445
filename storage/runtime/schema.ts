import { migration } from "../postgres/migrations.ts";

/** Tenants, the outbox, schedules, settings and feeds. */
export const runtimeMigrations = [
  migration("runtime/1")`
    create table tenants (
      tenant text primary key,
      ordinal bigint generated always as identity,
      code text not null,
      environment text not null,
      parent text references tenants,
      domains text[] not null default '{}',
      name text not null,
      logo text,
      social_media jsonb not null default '[]',
      phone_numbers jsonb not null default '[]',
      addresses jsonb not null default '[]',
      settings jsonb not null default '{}',
      created_at timestamptz not null default now(),
      constraint client_environment unique (code, environment)
    );
    create index tenants_by_domain on tenants using gin (domains);
    insert into tenants (tenant, code, environment, name)
      values ('default', 'default', 'production', 'Callosum');

    create function current_tenant() returns text language sql stable parallel safe
      return nullif(current_setting('callosum.tenant', true), '');

    -- Confines a table with a tenant column to the tenant of the turn, and fills that column in.
    -- The subquery hides the tenant from the planner, since one plan is kept for all of them.
    create procedure isolate_tenants(target regclass) language plpgsql as $$
    begin
      execute format(
        'alter table %1$s
           alter tenant set default current_tenant(), alter tenant set not null,
           enable row level security, force row level security;
         create policy own_tenant on %1$s using (tenant = (select current_tenant()))',
        target);
    end $$;

    -- Every message that was accepted or sent and has not had its turn. The turn deletes the row.
    create table outbox (
      tenant text not null,
      id uuid not null,
      ordinal bigint generated always as identity,
      actor text not null,
      envelope json not null,
      fingerprint text,
      -- due: sent at send_at, and again until its turn. held: behind an earlier event of its source.
      state text not null default 'due' check (state in ('due', 'held', 'parked')),
      ready_at timestamptz not null,
      send_at timestamptz not null,
      source text,
      sequence bigint,
      timer text,
      attempts integer not null default 0,
      error text,
      parked_at timestamptz,
      -- While an outside call for this message is under way, no other process starts one.
      calling_until timestamptz,
      progress json,
      primary key (tenant, id)
    ) with (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 5000);
    create index outbox_due on outbox (send_at) where state = 'due';
    create index outbox_order on outbox (tenant, actor, source, sequence) where source is not null;
    create index outbox_parked on outbox (tenant, ordinal) where state = 'parked';
    create index outbox_timer on outbox (tenant, timer) where timer is not null;

    create table schedules (
      tenant text not null references tenants,
      name text not null,
      cron text not null,
      next_at timestamptz not null,
      primary key (tenant, name)
    );

    -- Shows at start-up whether a process has the secret that the data was written with.
    create table signing_keys (
      tenant text primary key references tenants,
      public_key text not null
    );
    call isolate_tenants('signing_keys');

    create table installed_modules (
      tenant text references tenants,
      module text not null,
      primary key (tenant, module)
    );
    call isolate_tenants('installed_modules');

    create table settings (
      tenant text references tenants,
      module text not null,
      overrides jsonb not null,
      primary key (tenant, module)
    );
    call isolate_tenants('settings');

    -- The public events that an actor with a listener has asked for in this tenant.
    create table listening (
      tenant text references tenants,
      event text not null,
      actor text not null,
      primary key (tenant, event, actor)
    );
    call isolate_tenants('listening');

    create table feeds (
      tenant text references tenants,
      name text not null,
      ordinal bigint generated always as identity,
      events text not null,
      stream text not null,
      consumer text not null,
      primary key (tenant, name)
    );
    call isolate_tenants('feeds');

    -- The names of the public events. A process publishes those of other versions and modules too.
    create table public_events (name text primary key);

    -- How far the journal's public events have been copied to one incarnation of the stream.
    create table publications (
      tenant text primary key references tenants,
      incarnation text not null,
      position bigint not null,
      -- The last event that the stream acknowledged, and where. If it is gone, others may be too.
      receipt json
    );
    call isolate_tenants('publications');

    -- The access tokens of outside providers, encrypted. The key is a digest of their credentials.
    create table provider_tokens (
      tenant text references tenants,
      key text,
      token text,
      good_until timestamptz not null,
      claimed_until timestamptz,
      primary key (tenant, key)
    );
    call isolate_tenants('provider_tokens');
  `,
];
