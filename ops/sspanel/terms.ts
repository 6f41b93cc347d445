/** The panel's classes, groups and product contents, as the terms of packages. Pure. */
import { Schema } from "effect";
import { shape } from "../../contracts/kernel/index.ts";
import { terms } from "../../contracts/shop/catalogue.ts";
import { fitting, numberIn, type Fields } from "./values.ts";

/** A class and a node group of the panel, and the package group that stands for the two. */
export interface Tier {
  readonly class: number;
  readonly node_group: number;
  readonly package_group: number;
}

/** Gives each pair of class and node group a package group, as it is first met. */
export class Tiers {
  readonly all: Array<Tier> = [];
  readonly #highestInUse: number;

  constructor(highestInUse: number) {
    this.#highestInUse = highestInUse;
  }

  /** The package group of a user, or of a product's content. */
  groupOf(fields: Fields): number {
    const pair = { class: numberIn(fields, "class"), node_group: numberIn(fields, "node_group") };
    const known = this.all.find(
      (tier) => tier.class === pair.class && tier.node_group === pair.node_group,
    );
    const package_group = known?.package_group ?? this.#highestInUse + this.all.length + 1;
    if (known === undefined) this.all.push({ ...pair, package_group });
    return package_group;
  }

  /** The package groups, of those met so far, that reach a node. */
  reaching(node: Fields): Array<number> {
    const [least, group] = [numberIn(node, "node_class"), numberIn(node, "node_group")];
    return this.all
      .filter((tier) => tier.class >= least && (group === 0 || group === tier.node_group))
      .map(({ package_group }) => package_group);
  }
}

const Terms = Schema.Struct(terms);
/** The terms of a package. */
export type Terms = typeof Terms.Type;
const writtenTerms = shape(Terms);

/** A content's traffic in bytes. */
export const bytesIn = (content: Fields): number =>
  Math.min(Math.floor(numberIn(content, "bandwidth") * 2 ** 30), Number.MAX_SAFE_INTEGER);

/** How long a content gives access, in seconds. */
export const secondsIn = (content: Fields): number =>
  Math.round((numberIn(content, "class_time") || numberIn(content, "time")) * 86_400);

/** A limit of the panel, where 0 is none. A fraction is rounded up, so that it stays a limit. */
export const limitIn = (fields: Fields, name: string, most: number): number | null => {
  const limit = Math.ceil(numberIn(fields, name));
  return limit > 0 ? Math.min(limit, most) : null;
};

/** The terms of a product of time and traffic. */
export const termsOf = (content: Fields, tiers: Tiers): Terms =>
  fitting(writtenTerms, {
    duration_seconds: secondsIn(content),
    traffic_limit_bytes: bytesIn(content),
    device_limit: limitIn(content, "ip_limit", 10_000),
    speed_limit_mbps: limitIn(content, "speed_limit", 1_000_000),
    available_group: tiers.groupOf(content),
  });

/** The terms of an add-on of time or of traffic. No package lasts less than a second. */
export const addOnTermsOf = (content: Fields, available_group: number): Terms => ({
  ...fitting(writtenTerms, { duration_seconds: Math.max(1, secondsIn(content)), available_group }),
  traffic_limit_bytes: Math.max(0, bytesIn(content)),
});
