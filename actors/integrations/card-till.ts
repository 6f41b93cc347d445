/** What a turn stores of a gateway's answers, and how money is booked, whatever was bought. */
import { Effect, Result } from "effect";
import {
  cancelTimer,
  formatMoney,
  secondsAfter,
  type Money,
  type Refusal,
  type Sending,
} from "../../contracts/kernel/index.ts";
import type { Payment, Unapplied } from "../../contracts/sales/model.ts";
import type { Report } from "../../contracts/sales/payments.ts";
import { askFinance } from "../../contracts/wallet/finance.ts";
import type { SystemAccount } from "../../contracts/wallet/model.ts";
import type { Keyring } from "../../storage/keyring.ts";
import type { Db, Sql } from "../../storage/postgres/sql.ts";
import { post } from "../../storage/wallet/ledger.ts";
import { send } from "../runtime/handlers.ts";
import { sendIfOn } from "../runtime/optional.ts";
import type { PaymentPage } from "./card-gateway.ts";
import { afterLookUp, stepFor, type Known } from "./card-reports.ts";

/** What every module's payments have. */
export type Tendered = Known & Pick<Payment, "gateway" | "amount" | "created_at" | "expires_at">;

/** What a gateway's answers change of a payment. */
export interface Changes extends Partial<PaymentPage> {
  readonly status?: "failed" | "expired" | "reversed";
  readonly comment?: string | null;
  readonly transaction_id?: string;
  readonly reversed_at?: string;
}

/** What was bought, as Finance and the ledger know it. */
export interface Purchase {
  readonly noun: string;
  readonly id: number;
  /** What the references of its payments start with. */
  readonly prefix: string;
}

/** The payments of one purchase, in one turn under its key. */
export interface Till<Row extends Tendered, E, R> {
  readonly purchase: Purchase;
  readonly now: string;
  readonly all: Sql<ReadonlyArray<Row>>;
  readonly get: (id: number) => Effect.Effect<Row, Refusal<"not_found">, Db | Keyring>;
  readonly update: (id: number, changes: Changes) => Sql<Row>;
  /** Adds a pending payment like another, for a second transaction on that one's page. */
  readonly addLike: (payment: Row, currency: string) => Sql<Row>;
  readonly receive: (
    payment: Row,
    came: Money & Pick<Report, "transaction_id">,
  ) => Effect.Effect<unknown, E, R>;
  /** The command that looks a payment up. */
  readonly check: (id: number, timing: { readonly at: string; readonly timer: string }) => Sending;
}

/** Declares a till. What its `receive` needs, and may refuse with, is inferred. */
export const tillWith = <Row extends Tendered, E, R>(till: Till<Row, E, R>): Till<Row, E, R> =>
  till;

const checksAtMinutes = [2, 5, 10, 20, 28, 30, 45, 120, 480, 1440];

const timerOf = (id: number): string => `payment ${id}`;

/** Sets the timer for a payment's next look-up, if one is left. */
const timeCheck = Effect.fnUntraced(function* <Row extends Tendered, E, R>(
  { now, check }: Till<Row, E, R>,
  { id, created_at }: Row,
) {
  const at = checksAtMinutes
    .map((minutes) => secondsAfter(created_at, minutes * 60))
    .find((one) => one > now);
  if (at !== undefined) yield* send(check(id, { at, timer: timerOf(id) }));
});

/** Stores a payment's page, or that it got none, and gives the payment or that failure. */
export const recordPage = Effect.fnUntraced(function* <Row extends Tendered, E, R>(
  till: Till<Row, E, R>,
  id: number,
  page: Result.Result<PaymentPage, Refusal>,
) {
  const { status } = yield* till.get(id);
  if (Result.isFailure(page)) {
    if (status === "pending")
      yield* till.update(id, { status: "failed", comment: page.failure.message });
    return page.failure;
  }
  const payment = yield* till.update(id, page.success);
  yield* timeCheck(till, payment);
  return payment;
});

/** Applies what a gateway reports of a payment. */
export const applyReport = Effect.fnUntraced(function* <Row extends Tendered, E, R>(
  till: Till<Row, E, R>,
  id: number,
  report: Report,
) {
  const { purchase, now } = till;
  const { amount, currency, transaction_id } = report;
  const payment = yield* till.get(id);
  const ofGateway = (yield* till.all).filter(({ gateway }) => gateway === payment.gateway);
  const step = stepFor(payment, ofGateway, report);
  if (step.action === "close") yield* till.update(id, { status: "failed" });
  if (step.action === "flag") {
    yield* till.update(step.payment_id, { reversed_at: now });
    const summary = `The gateway reports payment ${step.payment_id} for ${purchase.noun} ${purchase.id} as refunded, voided or charged back. The ${purchase.noun} is unchanged.`;
    yield* sendIfOn(
      askFinance("payment_reversed", `${purchase.prefix}:${step.payment_id}:reversed`, summary),
    );
  }
  if (step.action !== "receive" && step.action !== "forestall") return;
  const row = step.isAnother ? yield* till.addLike(payment, currency) : payment;
  if (step.action === "receive") yield* till.receive(row, { amount, currency, transaction_id });
  else yield* till.update(row.id, { status: "reversed", transaction_id, reversed_at: now });
});

/** Applies what a look-up found. A payment that is still without a transaction is looked up again. */
export const recordLookUp = Effect.fnUntraced(function* <Row extends Tendered, E, R>(
  till: Till<Row, E, R>,
  id: number,
  found: Result.Result<ReadonlyArray<Report>, Refusal>,
) {
  for (const report of Result.getOrElse(found, () => [])) yield* applyReport(till, id, report);
  const payment = yield* till.get(id);
  if (payment.transaction_id !== null) return payment;
  yield* timeCheck(till, payment);
  return yield* till.update(id, afterLookUp(payment, found, till.now));
});

const inWords: Readonly<Record<Unapplied, string>> = {
  order_ended: "the order had ended",
  overpayment: "it is more than was owed",
  wrong_amount: "it is not the amount that was asked for",
};

/** Books money that has come, and ends its look-ups. What is not applied waits for Finance. */
export const bookPayment = Effect.fnUntraced(function* (
  purchase: Purchase,
  came: Money & Pick<Payment, "id" | "gateway" | "applied" | "unapplied">,
  to: SystemAccount,
  now: string,
) {
  const { id, gateway, amount, currency, applied, unapplied } = came;
  const reason = `Payment ${id} for ${purchase.noun} ${purchase.id}`;
  const reference = `${purchase.prefix}:${id}`;
  const from = gateway === null ? "bank" : "payment_providers";
  const entry = { from, currency, reason, now } as const;
  if (applied > 0) yield* post({ ...entry, reference, amount: applied, to, type: "purchase" });
  if (unapplied !== null) {
    const left = { amount: amount - applied, currency, reference: `${reference}:unapplied` };
    if (left.amount > 0)
      yield* post({ ...entry, ...left, to: "unapplied_payments", type: "unapplied_payment" });
    const summary = `${reason}: ${formatMoney(left)} was not applied, because ${inWords[unapplied]}.`;
    yield* sendIfOn(askFinance("unapplied_payment", reference, summary));
  }
  yield* send(cancelTimer(timerOf(id)));
});
