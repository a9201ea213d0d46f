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
answer = {}
for name, X in (("naive", Z), ("coefficients", np.column_stack([t, age, income]))):
    bread = np.linalg.inv(Z.T @ X)
    b = bread @ (Z.T @ y)
    scores = Z * (y - X @ b)[:, None]
    variance = bread @ (scores.T @ scores) @ bread.T * n / (n - 3 - len(sizes))
    answer[name] = {"estimate": b[0], "std_error": np.sqrt(variance[0, 0])}
print(json.dumps({**answer, "seconds": time.perf_counter() - started}))
