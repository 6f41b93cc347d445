/** What a DMS is told of customers, sales orders and payments, and asked of vehicles. */
import { Effect, Schema } from "effect";
import { inMajorUnits, timesRounded } from "../../../contracts/kernel/index.ts";
import { NoDms, type DmsCustomer, type Step } from "../../../contracts/order-sync/messages.ts";
import { orderSyncSettings } from "../../../contracts/order-sync/settings.ts";
import type { Order, Payment } from "../../../contracts/sales/model.ts";
import type { VehicleCodes } from "../../../storage/order-sync/syncs.ts";
import { readSettings } from "../../../storage/runtime/settings.ts";
import { ProviderRefused } from "../shared-tokens.ts";
import { callDms, findDms, valueAt, type DmsCall } from "./client.ts";

/** The DMS that takes this tenant's orders. */
export const dmsAccount = Effect.gen(function* () {
  const account = (yield* readSettings(orderSyncSettings)).enabled ? yield* findDms : undefined;
  return (
    account ??
    (yield* NoDms("The settings name no DMS that takes orders, or lack its credentials."))
  );
});

type Field = keyof typeof orderSyncSettings.defaults.fields;

/** Makes one of the calls, and gives the function that reads its reply. */
export const tellDms = Effect.fnUntraced(function* (
  tenant: string,
  action: Step["action"],
  call: Pick<DmsCall, "values" | "body" | "idempotencyKey">,
) {
  const { paths, fields } = yield* readSettings(orderSyncSettings);
  const reply = yield* callDms(tenant, yield* dmsAccount, {
    ...call,
    method: "POST",
    path: paths[action],
  });
  return Effect.fnUntraced(function* (field: Field, maxLength = 100) {
    const value = valueAt(reply, fields[field]) ?? valueAt(reply, `data.${fields[field]}`);
    const words = typeof value === "string" || Number.isSafeInteger(value) ? String(value) : "";
    if (words !== "" && words.length <= maxLength && !words.includes("\0"))
      return words.toWellFormed();
    return yield* ProviderRefused(`The DMS's reply to ${action} has no ${fields[field]}.`);
  });
});

/** What the DMS has of a vehicle, or `null` if it knows none by this code. */
export const vehicleDetails = Effect.fnUntraced(function* (tenant: string, vehicle_id: string) {
  const { paths } = yield* readSettings(orderSyncSettings);
  const reply = yield* callDms(tenant, yield* dmsAccount, {
    method: "GET",
    path: paths.get_vehicle,
    values: { vehicle_id },
    mayBeMissing: true,
  });
  const within = valueAt(reply, "data");
  const details = within === undefined ? reply : within;
  return Schema.is(Schema.Json)(details) ? details : null;
});

/** A customer. */
export const customerPayload = (customer: DmsCustomer): object => ({
  firstName: customer.first_name,
  lastName: customer.last_name,
  email: customer.email,
  phone: customer.mobile,
  nationalId: customer.national_id,
  drivingLicense: customer.driving_license_no,
  gender: customer.gender,
  maritalStatus: customer.marital_status,
  dateOfBirth: customer.date_of_birth,
});

/** A sales order, at the price that the order has fixed. */
export const salesOrderPayload = (
  order: Order,
  customerId: string,
  codes: VehicleCodes,
): object => {
  const { pricing, customer, assigned_sales: consultant } = order;
  const major = (amount: number): number => inMajorUnits(amount, order.currency);
  const name = [customer.first_name, customer.last_name].join(" ").trim();
  return {
    orderInformation: {
      externalSalesOrderReference: order.id,
      orderDate: order.created_local_time,
      salesPerson: consultant && {
        salesPersonId: String(consultant.number),
        name: consultant.name,
      },
      salesType: "RETAIL",
    },
    invoiceParties: {
      mainInvoiceParty: { payeeType: "INDIVIDUAL", payee: { customerId, payeeName: name } },
    },
    contactParties: {
      salesContact: { customerId, name, email: customer.email, phone: customer.mobile },
    },
    vehicles: [
      {
        vehicleId: codes.vehicle,
        prices: {
          listPrice: {
            netValue: major(pricing.net),
            grossValue: major(pricing.total),
            taxValue: major(pricing.vat),
            taxRate: timesRounded(1_000_000, pricing.vat_rate) / 10_000,
            currencyCode: order.currency,
          },
        },
        specification: {
          primaryExteriorColor: { code: codes.exterior },
          primaryInteriorColor: { code: codes.interior },
        },
      },
    ],
    ...(pricing.credit > 0 && { tradeInCredit: major(pricing.credit) }),
  };
};

/** A payment, as far as it went to its order. */
export const paymentPayload = (payment: Payment): object => ({
  externalPaymentReference: payment.id,
  amount: inMajorUnits(payment.applied, payment.currency),
  currencyCode: payment.currency,
  method: payment.type === "bank_transfer" ? "BANK_TRANSFER" : "CARD",
  transactionId: payment.transaction_id,
  paymentDate: payment.settled_at,
});
