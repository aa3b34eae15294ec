// Shows time travel: moving the clock fires each trigger at its own instant.
import { expect, test } from "vitest";
import { portableNode } from "../portable-node.js";
import { checkReceivedFunds } from "../received-funds.js";

const node = await portableNode({ time: "2030-01-15T00:00:00Z" });
const [tenant, landlord, reader, publisher] = node.accounts;
const seconds = (date: string) => Date.parse(date) / 1000;

// Three rents of 100, a fee of 1 for each, and 7 to spare.
const withRent = node.fixture(async () => {
  const payments = await tenant.deploy(new URL("recurring-payment.exs", import.meta.url));
  const { address } = await tenant.call(payments, "subscribe", [landlord, 100], { uco: 3 * 101 + 7 });
  return { payments, id: address };
});

test("pays on the first of the month, and not a second sooner", async () => {
  const { payments } = await withRent();
  const { triggers } = await node.schedule();
  expect(triggers[0]).toMatchObject({ contract: payments.address, time: seconds("2030-02-01") });

  await expect(() => node.advanceTo("2030-01-31T23:59:59Z")).toChangeBalances([[landlord, 0]]);
  await expect(() => node.advanceTime(1)).toChangeBalances([
    [landlord, 100],
    [payments, -101],
  ]);
});

test("returns the rest when the deposit runs out, and then costs nothing", async () => {
  const { payments } = await withRent();
  const [tenantHad, landlordHad] = [await tenant.balance(), await landlord.balance()];

  const { fired, firings } = await node.advanceTime("365d");

  // A firing has an address if it generated a transaction.
  expect(fired).toBe(12);
  const paid = firings.filter(({ address }) => address).map(({ time }) => time);
  expect(paid).toEqual(["2030-02-01", "2030-03-01", "2030-04-01"].map(seconds));
  expect(await landlord.balance()).toBe(landlordHad + 300);
  expect(await tenant.balance()).toBe(tenantHad + 7);
  expect(await payments.balance()).toBe(0);
});

test("ends a plan whose rest would cover a payment but not its fee", async () => {
  const { payments } = await withRent();
  await reader.call(payments, "subscribe", [publisher, 5], { uco: 5 + 1 + 5 });

  await expect(() => node.advanceTo("2030-02-01T00:00:00Z")).toChangeBalances([[reader, 5]]);
});

test("pays for no transaction before its first plan", async () => {
  await withRent();
  const empty = await reader.deploy(new URL("recurring-payment.exs", import.meta.url), { uco: 5 });

  await expect(() => node.advanceTo("2030-02-01T00:00:00Z")).toChangeBalances([[empty, 0]]);
});

test("a plan that is cancelled gets back all that it has not spent", async () => {
  const { payments, id } = await withRent();
  await reader.call(payments, "subscribe", [publisher, 4.5], { uco: 11 });
  await node.advanceTo("2030-02-01T00:00:00Z");

  await expect(landlord.call(payments, "cancel", [id])).toThrowCode(403);
  await expect(() => tenant.call(payments, "cancel", [id])).toChangeBalances([[tenant, 310 - 101 - 1]]);
  await expect(tenant.call(payments, "cancel", [id])).toThrowCode(404);

  // The other plan goes on. February's run took two fees and needed one, which stays.
  await expect(() => node.advanceTime("365d")).toChangeBalances([[publisher, 4.5]]);
  expect(await payments.balance()).toBe(1);
});

test("refuses a plan that would make the monthly run fail", async () => {
  const { payments } = await withRent();
  const subscribe = (payee: unknown, amount: unknown) =>
    reader.call(payments, "subscribe", [payee, amount], { uco: 10 });

  await expect(subscribe(publisher, 9.5)).toThrowCode(402);
  await expect(subscribe(publisher, 10_000_000)).toThrowCode(402);
  await expect(subscribe("nobody", 1)).toThrowCode(400, "address");
  for (const amount of [0, 1e-9, "1"]) await expect(subscribe(publisher, amount)).toThrowCode(400);
});

test("takes 100 plans, refunds the next, and pays them all in one transaction", async () => {
  const { payments } = await withRent();
  const subscribe = () => reader.call(payments, "subscribe", [publisher, 2], { uco: 3.5 });
  for (let plans = 1; plans < 100; plans++) await subscribe();

  await expect(subscribe).toChangeBalances([[reader, -1]]);
  expect((await payments.details()).content).toContain("Refunded");
  await expect(() => node.advanceTo("2030-02-01T00:00:00Z")).toChangeBalances([
    [publisher, 99 * 2],
    [reader, 99 * 0.5],
    [landlord, 100],
  ]);
});

test("takes a deposit from one least payment with its fee, up to ten million UCO", async () => {
  const { payments } = await withRent();

  await reader.call(payments, "subscribe", [publisher, 1e-8], { uco: "1.00000001" });
  await checkReceivedFunds(node, reader, { contract: payments, action: "subscribe", args: [publisher, 1] });
});

test("its invariant sees a deposit that is short", async () => {
  const { payments } = await withRent();

  expect(await payments.read("invariant_holds_all_deposits")).toBe(true);
  await node.setBalance(payments, 310 - 1);
  expect(await payments.read("invariant_holds_all_deposits")).toBe(false);
});
