import { migration } from "../postgres/migrations.ts";

/** Campaigns, affiliates and their codes, referrals, payments, commissions and payouts. */
export const affiliateMigrations = [
  migration("affiliate/1")`
    create table affiliate_campaigns (
      tenant text references tenants,
      id uuid not null,
      ordinal bigint generated always as identity,
      name text not null,
      reward_rate numeric check (reward_rate between 0 and 1),
      fixed_amount bigint check (fixed_amount >= 0),
      currency text,
      trigger_time_per_user integer,
      -- For a copy of PromoteKit's row: how late the event is that it came from. A later one replaces it.
      version text collate "C",
      created_at timestamptz not null,
      primary key (tenant, id),
      check ((reward_rate is null) <> (fixed_amount is null)),
      check ((fixed_amount is null) = (currency is null))
    );
    call isolate_tenants('affiliate_campaigns');

    create table affiliates (
      tenant text references tenants,
      id uuid not null,
      ordinal bigint generated always as identity,
      account_id uuid check (account_id = id),
      source text not null check (source in ('portal', 'api', 'promotekit')),
      -- A customer's address and name are those of their account.
      email text,
      first_name text,
      last_name text,
      payout_email text,
      details text,
      campaign_id uuid,
      reward_rate numeric check (reward_rate between 0 and 1),
      trigger_time_per_user integer,
      cannot_invite boolean not null,
      approved boolean not null,
      banned boolean not null,
      new_paid_referral_notifications boolean not null,
      earlier_clicks bigint not null,
      version text collate "C",
      joined_at timestamptz,
      primary key (tenant, id),
      foreign key (tenant, account_id) references user_accounts,
      constraint affiliate_campaign foreign key (tenant, campaign_id) references affiliate_campaigns,
      check (campaign_id is not null or reward_rate is not null)
    );
    create index affiliates_in_order on affiliates (tenant, ordinal) where joined_at is not null;
    create index affiliates_of_campaign on affiliates (campaign_id) where campaign_id is not null;
    create index affiliates_at_address on affiliates (email) where email is not null;
    call isolate_tenants('affiliates');

    create table affiliate_codes (
      tenant text,
      id uuid not null,
      ordinal bigint generated always as identity,
      affiliate_id uuid not null,
      kind text not null check (kind in ('link', 'promo')),
      code text not null,
      -- Row-level security keeps lower(code) from using an index.
      handle text generated always as (lower(code)) stored,
      url text,
      external_id text,
      active boolean not null default true,
      clicks bigint not null default 0,
      created_at timestamptz not null,
      primary key (tenant, id),
      unique (handle, kind, tenant),
      foreign key (tenant, affiliate_id) references affiliates
    );
    create unique index affiliate_codes_in_stripe on affiliate_codes (external_id, tenant) where active;
    create index affiliate_codes_of_affiliate on affiliate_codes (affiliate_id, ordinal);
    create index affiliate_codes_in_order on affiliate_codes (tenant, ordinal) where ordinal is not null;
    call isolate_tenants('affiliate_codes');

    create view affiliate_records with (security_invoker) as
      select own.id, ordinal, account_id, source, payout_email, details, campaign_id, reward_rate,
        trigger_time_per_user, cannot_invite, approved, banned, new_paid_referral_notifications,
        earlier_clicks, version, joined_at,
        coalesce(account.email, own.email) as email,
        coalesce(account.first_name, own.first_name) as first_name,
        coalesce(account.last_name, own.last_name) as last_name,
        approved and not banned and coalesce(account.status, 'active') = 'active' as earns,
        earlier_clicks + (
          select coalesce(sum(clicks), 0)::bigint from affiliate_codes where affiliate_id = own.id) as clicks
      from affiliates own left join user_accounts account on account.id = own.account_id;

    create table affiliate_referrals (
      tenant text,
      id uuid not null,
      ordinal bigint generated always as identity,
      affiliate_id uuid not null,
      source text not null,
      account_id uuid,
      email text,
      stripe_customer_id text,
      subscription_status text not null,
      self_referral text check (self_referral in ('suspected', 'cleared', 'confirmed')),
      version text collate "C",
      signup_date timestamptz not null,
      created_at timestamptz not null,
      primary key (tenant, id),
      unique (account_id, tenant),
      foreign key (tenant, affiliate_id) references affiliates,
      foreign key (tenant, account_id) references user_accounts
    );
    create index affiliate_referrals_at_address on affiliate_referrals (email);
    create index affiliate_referrals_in_stripe on affiliate_referrals (stripe_customer_id);
    create index affiliate_referrals_of_affiliate on affiliate_referrals (affiliate_id, ordinal);
    create index affiliate_referrals_in_order on affiliate_referrals (tenant, ordinal) where ordinal is not null;
    call isolate_tenants('affiliate_referrals');

    -- All that has been heard of a payment. Its refund or its referral may be heard of first, or later.
    create table affiliate_payments (
      tenant text references tenants,
      source text not null check (source in ('shop', 'stripe')),
      external_id text not null,
      account_id uuid,
      email text,
      stripe_customer_id text,
      referral_id uuid,
      revenue bigint,
      currency text,
      paid_at timestamptz,
      refunded bigint not null,
      -- What lost disputes took besides: in all, and by each one's id, with 0 for one that is won.
      disputed bigint not null default 0,
      disputes jsonb not null default '{}',
      -- It has had its one chance of a commission.
      judged boolean not null,
      primary key (external_id, source, tenant),
      foreign key (tenant, referral_id) references affiliate_referrals
    );
    create index affiliate_payments_of_account on affiliate_payments (account_id) where not judged;
    create index affiliate_payments_at_address on affiliate_payments (email) where not judged;
    create index affiliate_payments_in_stripe on affiliate_payments (stripe_customer_id) where not judged;
    create index affiliate_payments_of_referral on affiliate_payments (referral_id) where not judged;
    call isolate_tenants('affiliate_payments');

    create table affiliate_stripe_customers (
      tenant text references tenants,
      id text not null,
      email text not null,
      as_of timestamptz not null,
      primary key (id, tenant)
    );
    create index affiliate_stripe_customers_at_address on affiliate_stripe_customers (email);
    call isolate_tenants('affiliate_stripe_customers');

    create table affiliate_payouts (
      tenant text,
      id uuid not null,
      ordinal bigint generated always as identity,
      affiliate_id uuid not null,
      method text not null check (method in ('wallet', 'manual', 'promotekit')),
      amount bigint not null check (amount > 0),
      currency text not null,
      reference text,
      created_at timestamptz not null,
      primary key (tenant, id),
      foreign key (tenant, affiliate_id) references affiliates
    );
    create index affiliate_payouts_of_affiliate on affiliate_payouts (affiliate_id, ordinal);
    create index affiliate_payouts_in_order on affiliate_payouts (tenant, ordinal) where ordinal is not null;
    call isolate_tenants('affiliate_payouts');

    create table affiliate_commissions (
      tenant text,
      id uuid not null,
      ordinal bigint generated always as identity,
      affiliate_id uuid not null,
      referral_id uuid,
      source text not null check (source in ('shop', 'api', 'stripe', 'promotekit')),
      external_id text,
      currency text not null,
      revenue bigint not null,
      refunded bigint not null check (refunded between 0 and revenue),
      reward_rate numeric,
      amount bigint not null,
      reversed bigint not null check (reversed between 0 and amount),
      voided boolean not null check (not voided or reversed = amount),
      payout_id uuid,
      payout_status text generated always as (
        case when payout_id is null then 'not_paid' else 'paid' end) stored,
      paid_at timestamptz not null,
      available_at timestamptz not null,
      created_at timestamptz not null,
      primary key (tenant, id),
      foreign key (tenant, affiliate_id) references affiliates,
      foreign key (tenant, referral_id) references affiliate_referrals,
      foreign key (tenant, payout_id) references affiliate_payouts
    );
    create unique index affiliate_commission_once on affiliate_commissions (external_id, source, tenant)
      where source <> 'promotekit';
    create index affiliate_commissions_of_payment on affiliate_commissions (external_id);
    create index affiliate_commissions_of_referral on affiliate_commissions (referral_id);
    create index affiliate_commissions_of_affiliate on affiliate_commissions (affiliate_id, ordinal);
    create index affiliate_commissions_in_order on affiliate_commissions (tenant, ordinal)
      where ordinal is not null;
    call isolate_tenants('affiliate_commissions');

    create view affiliate_holdings with (security_invoker) as
      select id, ordinal, affiliate_id, currency, payout_id, available_at, amount - reversed as kept,
        exists (select from affiliate_referrals referral
          where referral.id = referral_id and self_referral = 'suspected') as suspected
      from affiliate_commissions;
  `,
];
