import fc from "fast-check";
import { expect, test } from "vitest";
import { emptyLinks, firstLinks } from "../../dist/src/simulation/population/draws.js";
import { range } from "../estimates/support.ts";

const byEgo = ({ start }, values) =>
  range(start.length - 1).map((ego) => [...values.slice(start[ego], start[ego + 1])]);

test("a cap keeps each ego's first links and their weights, wherever the isolates are", () => {
  const degrees = fc.array(fc.oneof(fc.constant(0), fc.nat(9)));
  const caps = fc.oneof(fc.integer({ min: 1, max: 10 }), fc.constant(Number.MAX_SAFE_INTEGER));
  const property = fc.property(degrees, caps, (own, cap) => {
    const links = emptyLinks(Float64Array.from(own));
    links.alters.set(range(links.alters.length).map((link) => 100 + link));
    links.weights = Float64Array.from(links.alters, (alter) => alter / 8);
    const kept = firstLinks(links, cap);
    for (const field of ["alters", "weights"]) {
      expect(byEgo(kept, kept[field])).toEqual(byEgo(links, links[field]).map((all) => all.slice(0, cap)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
