import type { Dataset } from "../../schemas/datasets.js";
import type { Table } from "../tables/table.js";

/** Uploaded tables. Another owner's dataset, like an unknown or expired one, is `undefined`. */
export interface DatasetStore {
  put(owner: string, table: Table): Promise<Dataset>;
  get(owner: string, id: string): Promise<Dataset | undefined>;
  /** The table itself, under the `name` of the request field that refers to it. */
  table(owner: string, id: string, name: string): Promise<Table | undefined>;
  erase(owner: string, id: string): Promise<boolean>;
}
