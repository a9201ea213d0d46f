import { digest } from "../format.js";
import { decodeRecord, encodeRecord, type RecordStore } from "../records.js";
import { Turns } from "../turns.js";
import type { RedisLink } from "./connection.js";

const compareAndSet = `
local key, before, after = unpack(ARGV, 2)
if (redis.call('GET', key) or '') ~= before then return 0 end
redis.call('SET', key, after)
return 1`;

/** A key a record. An update starts over if another replica changed the record since it was read. */
export class RedisRecords implements RecordStore {
  readonly #link: RedisLink;
  readonly #turns = new Turns();

  constructor(link: RedisLink) {
    this.#link = link;
  }

  async get<T>(key: string): Promise<T | undefined> {
    return decodeRecord<T>(await this.#link.use((redis) => redis.get(this.#keyOf(key))));
  }

  update<T>(key: string, change: (value: T | undefined) => T): Promise<T> {
    return this.#turns.take(key, async () => {
      for (;;) {
        const before = await this.#link.use((redis) => redis.get(this.#keyOf(key)));
        const value = change(decodeRecord<T>(before));
        if (await this.#link.script(compareAndSet, this.#keyOf(key), before ?? "", encodeRecord(key, value)))
          return value;
      }
    });
  }

  #keyOf(key: string): string {
    return this.#link.key("record", digest(key));
  }
}
