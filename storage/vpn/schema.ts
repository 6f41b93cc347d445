import { migration } from "../postgres/migrations.ts";

/** Two tables that triggers keep, so that no writer of subscribers or nodes can forget them. */
const subscriptionMigration = migration("vpn/subscriptions/1")`
  -- A link names no tenant, so this is read across them.
  create table vpn_token_tenants (
    token_digest text not null,
    tenant text not null references tenants,
    ordinal bigint generated always as identity,
    primary key (token_digest, tenant)
  );

  create function vpn_index_token() returns trigger language plpgsql as $$
  begin
    delete from vpn_token_tenants where token_digest = old.token_digest and tenant = old.tenant;
    if tg_op <> 'DELETE' then
      insert into vpn_token_tenants (token_digest, tenant) values (new.token_digest, new.tenant);
    end if;
    return null;
  end $$;
  create trigger token_indexed after insert or delete or update of token_digest on vpn_subscribers
    for each row execute function vpn_index_token();

  -- Names the state of a tenant's nodes. It is random, so that a restored backup never reuses one.
  create table vpn_node_revisions (
    tenant text primary key references tenants,
    revision uuid not null default gen_random_uuid()
  );
  call isolate_tenants('vpn_node_revisions');

  create function vpn_revise_nodes() returns trigger language plpgsql as $$
  begin
    insert into vpn_node_revisions (tenant) values (coalesce(new.tenant, old.tenant))
    on conflict (tenant) do update set revision = excluded.revision;
    return null;
  end $$;
  create trigger nodes_revised after insert or update or delete on vpn_clients
    for each row execute function vpn_revise_nodes();
  create trigger nodes_revised after update of maintenance, server_side_config on vpn_servers
    for each row execute function vpn_revise_nodes();
`;

/** Nodes, subscribers, their packages, and what the agents report. */
export const vpnMigrations = [
  migration("vpn/1")`
    create table vpn_servers (
      tenant text references tenants,
      id integer generated always as identity,
      name text,
      -- Its secret fields are encrypted.
      server_side_config jsonb not null,
      speed_limit bigint not null check (speed_limit >= 0),
      maintenance boolean not null default false,
      health text not null default 'unseen' check (health in ('unseen', 'online', 'offline')),
      last_seen_at timestamptz,
      created_at timestamptz not null,
      updated_at timestamptz not null,
      primary key (tenant, id)
    );
    call isolate_tenants('vpn_servers');

    create table vpn_clients (
      tenant text,
      id integer generated always as identity,
      server_id integer not null,
      name text not null,
      traffic_factor numeric not null check (traffic_factor >= 0),
      display_order integer not null check (display_order between -100000 and 100000),
      -- The order, and then the id, as one falling number, so that the usual cursor pages through it.
      ordinal bigint generated always as ((100001 - display_order) * 2147483648 - id) stored,
      available_groups integer[] not null,
      -- Its secret fields are encrypted.
      client_side_config jsonb not null,
      metadata jsonb not null,
      created_at timestamptz not null,
      updated_at timestamptz not null,
      primary key (tenant, id),
      constraint client_server foreign key (tenant, server_id) references vpn_servers
    );
    create index vpn_clients_of_server on vpn_clients (server_id);
    call isolate_tenants('vpn_clients');

    create table vpn_subscribers (
      tenant text,
      account_id uuid not null,
      -- The user's id to node agents.
      number integer generated always as identity,
      -- The UUID, the password and the token are encrypted.
      proxy_uuid text not null,
      proxy_password text,
      token text not null,
      token_digest text not null,
      created_at timestamptz not null default now(),
      primary key (account_id, tenant),
      unique (number, tenant),
      constraint subscriber_token unique (token_digest, tenant),
      foreign key (tenant, account_id) references user_accounts
    );
    call isolate_tenants('vpn_subscribers');

    create table vpn_packages (
      tenant text,
      id uuid not null,
      -- Packages that wait start in this order.
      ordinal bigint generated always as identity,
      account_id uuid not null,
      order_id uuid,
      title text not null,
      duration_seconds bigint not null check (duration_seconds > 0),
      traffic_limit_bytes bigint check (traffic_limit_bytes >= 0),
      device_limit integer,
      speed_limit_mbps integer,
      available_group integer not null,
      status text not null check (status in ('in_queue', 'active', 'consumed', 'cancelled')),
      ended_by text check (ended_by in ('time', 'traffic', 'refund', 'staff', 'account_deletion')),
      created_at timestamptz not null,
      activated_at timestamptz,
      expires_at timestamptz,
      ended_at timestamptz,
      primary key (id, tenant),
      foreign key (tenant, account_id) references user_accounts,
      check (status <> 'active' or (activated_at is not null and expires_at is not null)),
      check ((status in ('consumed', 'cancelled')) = (ended_by is not null))
    );
    create unique index vpn_one_active_package on vpn_packages (account_id, tenant) where status = 'active';
    create unique index vpn_package_of_order on vpn_packages (order_id, tenant) where order_id is not null;
    create index vpn_packages_of_account on vpn_packages (account_id, ordinal);
    create index vpn_packages_in_order on vpn_packages (tenant, ordinal) where ordinal is not null;
    create index vpn_packages_in_use on vpn_packages (tenant, available_group, expires_at)
      where status = 'active' and expires_at is not null;
    call isolate_tenants('vpn_packages');

    -- The bytes billed to a package, with their fractions. They are apart from the package, so that
    -- a traffic report and a queue's turn never write the same row.
    create table vpn_meters (
      tenant text,
      package_id uuid not null,
      upload numeric not null check (upload >= 0),
      download numeric not null check (download >= 0),
      primary key (package_id, tenant),
      foreign key (package_id, tenant) references vpn_packages (id, tenant)
    ) with (fillfactor = 70);
    call isolate_tenants('vpn_meters');

    -- It outlives its server, so server_id refers to nothing.
    create table vpn_usage (
      tenant text,
      account_id uuid not null,
      day date not null,
      server_id integer not null,
      upload numeric not null,
      download numeric not null,
      billed numeric not null,
      primary key (account_id, day, server_id, tenant),
      foreign key (account_id, tenant) references vpn_subscribers on delete cascade
    ) with (fillfactor = 70);
    create index vpn_usage_by_day on vpn_usage (tenant, day) where day is not null;
    call isolate_tenants('vpn_usage');

    -- A server's latest report of who is connected: keyed digests of addresses, by subscriber number.
    create table vpn_presences (
      tenant text,
      server_id integer not null,
      devices jsonb not null,
      reported_at timestamptz not null,
      primary key (tenant, server_id),
      foreign key (tenant, server_id) references vpn_servers on delete cascade
    );
    call isolate_tenants('vpn_presences');

    create table vpn_detect_rules (
      tenant text references tenants,
      id integer generated always as identity,
      name text not null,
      regex text not null,
      created_at timestamptz not null,
      primary key (tenant, id)
    );
    call isolate_tenants('vpn_detect_rules');

    -- It outlives its rule and its server, so those ids refer to nothing.
    create table vpn_detections (
      tenant text,
      id bigint generated always as identity,
      account_id uuid not null,
      server_id integer not null,
      rule_id integer not null,
      rule_name text not null,
      created_at timestamptz not null,
      primary key (tenant, id),
      foreign key (account_id, tenant) references vpn_subscribers on delete cascade
    );
    create index vpn_detections_of_account on vpn_detections (account_id, id);
    create index vpn_detections_by_age on vpn_detections (created_at);
    call isolate_tenants('vpn_detections');

    -- Rounds down to what JSON can carry exactly.
    create function whole_bytes(bytes numeric) returns bigint language sql immutable parallel safe
      as 'select least(floor(coalesce(bytes, 0)), 9007199254740991)::bigint';

    -- "offset 0" keeps each lookup on its index, also before the tables are first analysed.
    create view vpn_package_records with (security_invoker) as
      select package.*, whole_bytes(upload) as upload_bytes, whole_bytes(download) as download_bytes,
        whole_bytes(upload + download) as used_bytes
      from vpn_packages package left join lateral (
        select upload, download from vpn_meters where package_id = package.id offset 0) meter on true;

    -- The packages that give access until expires_at, which every reader must compare with the time.
    create view vpn_entitlements with (security_invoker) as
      select * from vpn_package_records package
      where status = 'active' and (traffic_limit_bytes is null or used_bytes < traffic_limit_bytes)
        and (select status from user_accounts where id = package.account_id) = 'active';
  `,
  subscriptionMigration,
  migration("vpn/hours/1")`
    -- The bytes that a server has reported in each hour of about the last week.
    create table vpn_server_hours (
      tenant text,
      server_id integer not null,
      since timestamptz not null,
      carried numeric not null check (carried >= 0),
      checked boolean not null default false,
      primary key (tenant, server_id, since),
      foreign key (tenant, server_id) references vpn_servers on delete cascade
    );
    call isolate_tenants('vpn_server_hours');
  `,
];
