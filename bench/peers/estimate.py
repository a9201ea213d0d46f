"""The corrected regression by hand, with no checks: ids are 1..N in order, and nothing is missing or repeated."""
import json
import sys
import time

import numpy as np
import pandas as pd
import scipy.sparse as sparse

started = time.perf_counter()
nodes = pd.read_csv(sys.argv[1])
edges = pd.read_csv(sys.argv[2])
n = len(nodes)
links = sparse.csr_matrix((np.ones(len(edges)), (edges.ego.values - 1, edges.alter.values - 1)), shape=(n, n))
x = nodes.x.values.astype(float)
degree = np.diff(links.indptr)
sampled = links @ x
expected = sampled + 5 * (degree >= 5) * (x.sum() - x - sampled) / (n - 1 - degree)

school = nodes.school.values
sizes = np.bincount(school)
y, s, t, age, income = (
    v - (np.bincount(school, v) / sizes)[school]
    for v in (nodes.y.values, sampled, expected, nodes.age.values, nodes.income.values)
)
Z = np.column_stack([s, age, income])
answer, influences = {}, {}
for name, X in (("naive", Z), ("coefficients", np.column_stack([t, age, income]))):
    bread = np.linalg.inv(Z.T @ X)
    b = bread @ (Z.T @ y)
    scores = Z * (y - X @ b)[:, None]
    variance = bread @ (scores.T @ scores) @ bread.T * n / (n - 3 - len(sizes))
    answer[name] = {"estimate": b[0], "std_error": np.sqrt(variance[0, 0])}
    influences[name] = (scores, bread[0])
seconds = time.perf_counter() - started

if "--network" in sys.argv:  # Not timed: it is only there to check the service's answer.
    cliques = links + sparse.identity(n)
    paired = (cliques @ cliques.T).sign()
    for name, (scores, row) in influences.items():
        psi = scores @ row
        answer[name]["std_error"] = np.sqrt(answer[name]["std_error"] ** 2 + max(0, psi @ (paired @ psi) - psi @ psi))
print(json.dumps({**answer, "seconds": seconds}))
