/** What follows when a customer registers, pays for an order, is refunded or leaves. */
import { Effect } from "effect";
import { actor, booksKey } from "../../../contracts/affiliate/model.ts";
import { CustomerRegistered, StatusChanged } from "../../../contracts/identity/events.ts";
import { OrderPaid, OrderRefunded, type PaymentMethod } from "../../../contracts/shop/events.ts";
import { forgetAccount, insertAffiliate } from "../../../storage/affiliate/affiliates.ts";
import { findCode } from "../../../storage/affiliate/codes.ts";
import { notePayment } from "../../../storage/affiliate/payments.ts";
import { readAccount } from "../../../storage/identity/accounts.ts";
import { handle, subscription, type Turn } from "../../runtime/handlers.ts";
import { earnerOf } from "./codes.ts";
import { refund } from "./commissions.ts";
import { firstPolicy } from "./policies.ts";
import { attribute, catchUp, type Claim } from "./referrals.ts";

const inBooks = { actor, key: booksKey };

/** Money from the wallet earns nothing: it may be a reward itself. */
const isRealMoney = (method: PaymentMethod): boolean => method === "epay" || method === "manual";

const settle = Effect.fnUntraced(function* (
  { id, email }: { readonly id: string; readonly email: string | null },
  claim: Claim | undefined,
  turn: Turn,
) {
  const referral = yield* attribute(
    { account_id: id, email, stripe_customer_id: null },
    claim,
    turn,
  );
  if (referral !== undefined) yield* catchUp(referral, turn);
});

/** The reactions to identity and the shop. */
export const customerHandlers = [
  handle(
    subscription(CustomerRegistered, inBooks),
    function* ({ account_id, referral_code }, turn) {
      const policy = yield* firstPolicy(account_id);
      if (policy === undefined) return;
      yield* insertAffiliate(policy);
      const account = yield* readAccount(account_id);
      const affiliate = yield* earnerOf(
        referral_code ? yield* findCode(referral_code, null) : undefined,
      );
      const signup_date = account.created_at;
      yield* settle(account, affiliate && { affiliate, source: "registration", signup_date }, turn);
    },
  ),

  handle(subscription(OrderPaid, inBooks), function* (order, turn) {
    const { order_id, account_id, amount_paid: revenue, currency, coupon_code } = order;
    const paid = { account_id, revenue, currency, paid_at: turn.now };
    if (isRealMoney(order.payment_method))
      yield* notePayment({ source: "shop", external_id: order_id, ...paid });
    else if (coupon_code === null) return;
    const affiliate = yield* earnerOf(
      coupon_code ? yield* findCode(coupon_code, "promo") : undefined,
    );
    const claim: Claim | undefined = affiliate && {
      affiliate,
      source: "shop",
      signup_date: turn.now,
    };
    yield* settle(yield* readAccount(account_id), claim, turn);
  }),

  handle(subscription(OrderRefunded, inBooks), function* (order) {
    if (isRealMoney(order.payment_method))
      yield* refund({ source: "shop", external_id: order.order_id }, order.total_refunded);
  }),

  handle(subscription(StatusChanged, inBooks), function* ({ account_id, status }) {
    if (status === "deleted") yield* forgetAccount(account_id);
  }),
];
