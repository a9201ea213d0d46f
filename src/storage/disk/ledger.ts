import { overQuota } from "../refusals.js";

interface Item {
  id: string;
  owner: string;
}

/** The bytes that each owner has stored. It is rebuilt from the records at every start. */
export class Ledger {
  readonly #quota: number;
  readonly #items = new Map<string, number>();
  readonly #owners = new Map<string, number>();

  constructor(quota: number) {
    this.#quota = quota;
  }

  /** Charges for a new item, or refuses it. */
  admit(item: Item, bytes: number): void {
    const used = this.#owners.get(item.owner) ?? 0;
    if (used + bytes > this.#quota) throw overQuota(bytes, used, this.#quota);
    this.set(item, bytes);
  }

  /** Replaces an item's charge whatever the quota, since a result that was computed is never thrown away. */
  set({ id, owner }: Item, bytes: number): void {
    this.#owners.set(owner, (this.#owners.get(owner) ?? 0) + bytes - (this.#items.get(id) ?? 0));
    if (bytes > 0) this.#items.set(id, bytes);
    else this.#items.delete(id);
  }
}
