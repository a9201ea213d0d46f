/** The synthetic examples in the API reference. */
import type { Examples } from "../http/describe.js";

/** A ring of 24 nodes, each linked to the next one, two, three or four. */
const ids = Array.from({ length: 24 }, (_, id) => id);
const links = ids.flatMap((ego) => ids.slice(1, 2 + (ego % 4)).map((step) => `${ego},${(ego + step) % ids.length}`));

const profile = {
  kind: "degree_profile",
  source: "synthetic ring",
  nodes: { csv: `id\n${ids.join("\n")}\n` },
  edges: { csv: `ego,alter\n${links.join("\n")}\n` },
  sampling: { rule: "fixed_choice", cap: 2 },
};

export const disclosureExamples: Examples = {
  profile: { summary: "What a survey with a cap of two misses", value: { ...profile, privacy: { min_cell: 5 } } },
  private: {
    summary: "The same under differential privacy, which spends from this source's budget",
    value: { ...profile, privacy: { epsilon: 0.5, max_degree: 4 } },
  },
};
