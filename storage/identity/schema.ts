import { migration } from "../postgres/migrations.ts";

/** Roles, API keys, accounts, and what signing in needs. */
export const identityMigrations = [
  migration("identity/1")`
    create table staff_roles (
      tenant text references tenants,
      id bigint generated always as identity,
      name text not null,
      -- The name without case and separators: "Super Admin" and "super_admin" are one role.
      handle text not null,
      -- Null for a preset, whose permissions are in the code.
      permissions text[],
      primary key (tenant, id),
      constraint role_name unique (tenant, handle)
    );
    call isolate_tenants('staff_roles');

    create table api_keys (
      tenant text not null default current_tenant() references tenants,
      id uuid not null,
      ordinal bigint generated always as identity,
      name text not null,
      role_id bigint,
      scope jsonb not null,
      prefix text not null,
      hash text not null unique,
      calls_per_minute integer,
      -- Whether the key came from CALLOSUM_ADMIN_KEY.
      configured boolean not null default false,
      -- The principal that made it. A tenant's first key has none.
      creator_kind text,
      creator_id text,
      created_at timestamptz not null,
      revoked_at timestamptz,
      primary key (tenant, id),
      constraint key_role foreign key (tenant, role_id) references staff_roles
    );

    create table user_accounts (
      tenant text references tenants,
      id uuid not null,
      number bigint generated always as identity,
      kind text not null check (kind in ('customer', 'staff')),
      status text not null check (status in ('invited', 'active', 'banned', 'deleted')),
      email text,
      pending_email text,
      mobile text,
      pending_mobile text,
      first_name text,
      last_name text,
      language text,
      secondary_email text,
      secondary_mobile text,
      avatar text,
      address jsonb,
      password_hash text,
      -- Counts changes of the password, and not upgrades of its hash.
      password_version integer not null,
      -- Encrypted. It counts once totp_step is set, which is the last time step that was accepted.
      totp_secret text,
      totp_step bigint,
      sms_factor boolean not null,
      recovery_hashes text[] not null,
      role_id bigint,
      scope jsonb not null,
      type text,
      sales_type text,
      created_at timestamptz not null,
      last_sign_in_at timestamptz,
      primary key (tenant, id),
      constraint account_role foreign key (tenant, role_id) references staff_roles,
      check (kind = 'staff' or role_id is null),
      check (mobile is not null or not sms_factor)
    );
    create unique index account_number on user_accounts (tenant, number, kind) where number is not null;
    create index account_staff on user_accounts (tenant, number) where kind = 'staff';
    create index accounts_of_role on user_accounts (role_id) where role_id is not null;
    create unique index account_email on user_accounts (tenant, email, kind) where email is not null;
    create unique index account_mobile on user_accounts (tenant, mobile, kind) where mobile is not null;
    call isolate_tenants('user_accounts');

    create table provider_links (
      tenant text,
      account_id uuid not null,
      provider text not null,
      -- Whoever the provider says this is, with the issuer that says so.
      subject text not null,
      primary key (tenant, account_id, provider),
      constraint provider_subject unique (tenant, subject, provider),
      foreign key (tenant, account_id) references user_accounts
    );
    call isolate_tenants('provider_links');

    create table customer_groups (
      tenant text references tenants,
      id integer not null,
      ordinal bigint generated always as identity,
      name text not null,
      primary key (tenant, id)
    );
    call isolate_tenants('customer_groups');

    create table group_members (
      tenant text,
      account_id uuid not null,
      group_id integer not null,
      primary key (tenant, account_id, group_id),
      foreign key (tenant, account_id) references user_accounts,
      constraint member_group foreign key (tenant, group_id) references customer_groups
    );
    create index members_of_group on group_members (group_id, tenant);
    call isolate_tenants('group_members');

    create view account_records with (security_invoker) as
      select user_accounts.*, number as ordinal, password_hash is not null as has_password,
        array_remove(array[
          case when totp_step is not null then 'totp' end,
          case when sms_factor then 'sms' end], null) as second_factors,
        (select name from staff_roles where id = role_id) as role,
        array(select provider from provider_links where account_id = user_accounts.id order by 1) as providers,
        array(select group_id from group_members where account_id = user_accounts.id order by 1) as groups
      from user_accounts;

    create table sign_ins (
      tenant text,
      id uuid not null,
      account_id uuid not null,
      address text,
      user_agent text,
      created_at timestamptz not null,
      refreshed_at timestamptz not null,
      proved_at timestamptz not null,
      expires_at timestamptz not null,
      revoked_at timestamptz,
      primary key (tenant, id),
      foreign key (tenant, account_id) references user_accounts
    );
    create index sign_ins_of_account on sign_ins (account_id, tenant);
    create index sign_ins_expiring on sign_ins (tenant, expires_at) where expires_at is not null;
    create index sign_ins_revoked on sign_ins (tenant, revoked_at) where revoked_at is not null;
    call isolate_tenants('sign_ins');

    create table refresh_tokens (
      tenant text,
      hash text not null,
      sign_in_id uuid not null,
      rotated_at timestamptz,
      primary key (tenant, hash),
      foreign key (tenant, sign_in_id) references sign_ins on delete cascade
    );
    create index tokens_of_sign_in on refresh_tokens (sign_in_id, tenant);
    create index tokens_rotated on refresh_tokens (tenant, rotated_at) where rotated_at is not null;
    call isolate_tenants('refresh_tokens');

    -- A code or a link that is out. A new one for the same subject replaces it.
    create table challenges (
      tenant text references tenants,
      subject text not null,
      purpose text not null,
      hash text not null,
      is_code boolean not null,
      account_id uuid,
      details jsonb not null,
      attempts integer not null,
      created_at timestamptz not null,
      expires_at timestamptz not null,
      used_at timestamptz,
      primary key (tenant, subject),
      foreign key (tenant, account_id) references user_accounts
    );
    create index challenge_hash on challenges (hash, tenant);
    create index challenges_of_account on challenges (account_id) where account_id is not null;
    call isolate_tenants('challenges');

    -- Somebody has asked for an account, and has not yet shown that the address is theirs.
    create table registrations (
      tenant text references tenants,
      id uuid not null,
      email text,
      mobile text,
      origin text,
      password_hash text not null,
      newcomer jsonb not null,
      expires_at timestamptz not null,
      primary key (tenant, id)
    );
    create index registration_email on registrations (email) where email is not null;
    create index registration_mobile on registrations (mobile) where mobile is not null;
    call isolate_tenants('registrations');

    -- When the counted attempts of one subject stop counting.
    create table throttles (
      tenant text references tenants,
      subject text not null,
      lapses text[] not null default '{}',
      primary key (tenant, subject)
    );
    call isolate_tenants('throttles');
  `,
];
