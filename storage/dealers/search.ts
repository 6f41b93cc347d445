import type { ListDealers } from "../../contracts/dealers/messages.ts";
import type { Dealer } from "../../contracts/dealers/model.ts";
import { tidyPhone } from "../../contracts/dealers/phones.ts";
import type { CountedPage, CountedPaging, InputOf } from "../../contracts/kernel/index.ts";
import { countedPageOf } from "../postgres/pages.ts";
import { sql, type Sql } from "../postgres/sql.ts";

type Filter = InputOf<typeof ListDealers>;

const largestFirst: ReadonlyArray<Filter["sort"]> = ["created_at", "updated_at", "tier"];

/** A page of the dealers. The public's `search` looks only in what the public sees. */
export const dealersPage = (
  filter: Partial<Filter> & CountedPaging & Pick<Filter, "sort">,
  { isPublic }: { readonly isPublic: boolean },
): Sql<CountedPage<Dealer>> => {
  const { sort, search = null, status = null, tier = null, brands = null } = filter;
  const { dealership_types: types = null, city = null, country = null } = filter;
  const { code = null, name = null, contact_name = null, email = null } = filter;
  const { phone = null, website = null } = filter;
  // People write a number with spaces, and with a zero where the stored one has its country.
  const digits =
    tidyPhone(phone ?? "")
      .replaceAll(/\D/gu, "")
      .replace(/^0+(?=\d{6})/u, "") || phone;
  const { created_from = null, created_to = null, updated_from = null, updated_to = null } = filter;
  const isDescending = (filter.direction ?? (largestFirst.includes(sort) && "desc")) === "desc";

  // The ordinal counts down along the chosen order, so that the usual cursor pages through it.
  return countedPageOf<Dealer>(
    filter,
    ({ start, offset, limit }) => sql`
      with matching as (
        select d.id, d.number, case ${sort}::text
            when 'name' then lower(name) when 'code' then code when 'email' then email
            when 'contact_name' then lower(contact_name) when 'phone' then phone
            when 'website' then lower(website) when 'status' then status
            when 'tier' then tier_rank::text
            when 'updated_at' then to_char(updated_at at time zone 'UTC', 'YYYYMMDDHH24MISSMS')
            else to_char(created_at at time zone 'UTC', 'YYYYMMDDHH24MISSMS') end as sorted
        from dealers d
          left join dealer_addresses a on (a.tenant, a.dealer_id) = (d.tenant, d.id) and primary_mark
        where (status = 'active' or not ${isPublic})
          and coalesce(status = any (${status}::text[]), true)
          and coalesce(tier = any (${tier}::text[]), true)
          and coalesce(dealership_types && ${types}::integer[], true)
          and coalesce(brands && ${brands}::integer[], true)
          and created_at between coalesce(${created_from}, created_at) and coalesce(${created_to}, created_at)
          and updated_at between coalesce(${updated_from}, updated_at) and coalesce(${updated_to}, updated_at)
          and has_part(code, ${code}) and has_part(name, ${name}) and has_part(email, ${email})
          and has_part(contact_name, ${contact_name})
          and has_part(regexp_replace(phone, '[^0-9]', '', 'g'), ${digits})
          and has_part(website, ${website}) and has_part(city, ${city}) and has_part(country, ${country})
          and has_part(concat_ws(chr(10), name, phone, website, city, country,
            case when not ${isPublic} then concat_ws(chr(10), code, email, contact_name) end), ${search})
      ), ranked as (
        select id, count(*) over () as total, 1000000000 - row_number() over (order by
          case when ${isDescending} then sorted end desc nulls last,
          case when not ${isDescending} then sorted end,
          case when ${isDescending && sort !== "tier"} then -number else number end) as ordinal
        from matching
      )
      select * from (
        select * from ranked where ordinal < ${start}::bigint
        order by ordinal desc offset ${offset} limit ${limit}) page
      join dealer_records using (id) order by ordinal desc`,
  );
};
