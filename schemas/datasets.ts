import Type from "typebox";
import { Closed } from "./common.js";

export const Dataset = Closed({
  id: Type.String({ description: 'Send `{"dataset": id}` in place of a table.' }),
  n_rows: Type.Integer(),
  columns: Type.Array(Type.String(), { description: "The names of the columns, in order." }),
  bytes: Type.Integer({ description: "What it counts towards the storage quota." }),
  created_at: Type.String({ format: "date-time" }),
  expires_at: Type.String({ format: "date-time", description: "Jobs submitted before then keep their own copy." }),
});
export type Dataset = Type.Static<typeof Dataset>;

export const DatasetParams = Closed({ id: Type.String({ description: "The dataset's id." }) });
export type DatasetParams = Type.Static<typeof DatasetParams>;
