/** The life of an order. Pure. */
import { Conflict, type Refusal } from "../../../contracts/kernel/index.ts";
import type { Order, OrderStatus } from "../../../contracts/sales/model.ts";

/** What of an order decides its status. */
export interface Standing extends Pick<Order, "status" | "deposit" | "paid"> {
  readonly due: number;
}

/** What can happen to an order. `review` follows any change to what is paid or due. */
export type Move = "accept" | "review" | "release" | "cancel" | "withdraw" | "expire";

/** Whether an order is over. */
export const hasEnded = (status: OrderStatus): boolean =>
  status === "cancelled" || status === "expired";

/** Whether an order is still only wished for, and ends by itself in time. */
export const isOnHold = (status: OrderStatus): boolean =>
  status === "proposed" || status === "pending_payment";

/** The refusal of something that an order's status does not allow. */
export const cannotBe = (done: string, status: OrderStatus): Refusal<"conflict"> =>
  Conflict(
    done === status
      ? `This order is already ${status}.`
      : `This order is ${status.replace("_", " ")}, so it cannot be ${done}.`,
  );

const byMoney = ({ status, due, deposit, paid }: Standing): OrderStatus => {
  if (paid >= due) return "paid";
  return status === "confirmed" || (paid > 0 && paid >= deposit) ? "confirmed" : "pending_payment";
};

/** The status after a move. `withdraw` is a customer's cancellation, and `release` a bank's word to pay. */
export const statusAfter = (standing: Standing, move: Move): OrderStatus | Refusal<"conflict"> => {
  const { status } = standing;
  switch (move) {
    case "accept":
      return status === "proposed" ? byMoney(standing) : cannotBe("accepted", status);
    case "review":
      return status === "pending_payment" || status === "confirmed" ? byMoney(standing) : status;
    case "release":
      return status === "pending_payment" ? "confirmed" : status;
    case "cancel":
      return hasEnded(status) ? cannotBe("cancelled", status) : "cancelled";
    case "withdraw":
      return isOnHold(status) ? "cancelled" : cannotBe("cancelled by you", status);
    case "expire":
      return isOnHold(status) ? "expired" : status;
  }
};

/** The statuses whose events an order emits on its way to one. None that is paid was never confirmed. */
export const passedOnTheWay = (before: OrderStatus, after: OrderStatus): Array<OrderStatus> => {
  if (before === after) return [];
  return after === "paid" && before !== "confirmed" ? ["confirmed", "paid"] : [after];
};
