"""The pairs bootstrap as resampling counts times each row's cross products, in batches."""
import json
import sys
import time

import numpy as np
import pandas as pd

DRAWS, BATCH = 10_000, 100
nodes = pd.read_csv(sys.argv[1])
edges = pd.read_csv(sys.argv[2])

started = time.perf_counter()
n = len(nodes)
x = nodes.x.values
degree = np.bincount(edges.ego - 1, minlength=n)
s = np.bincount(edges.ego - 1, x[edges.alter - 1], minlength=n)
t = s + 5 * (degree >= 5) * (x.sum() - x - s) / (n - 1 - degree)
Z = np.column_stack([s, nodes.age, nodes.income, np.ones(n)])
products = (Z[:, :, None] * np.column_stack([t, Z[:, 1:], nodes.y])[:, None, :]).reshape(n, 20)

random = np.random.default_rng(1)
counts = np.empty((BATCH, n))
draws = []
for _ in range(DRAWS // BATCH):
    for row, picks in enumerate(random.integers(n, size=(BATCH, n))):
        counts[row] = np.bincount(picks, minlength=n)
    sums = (counts @ products).reshape(BATCH, 4, 5)
    draws.append(np.linalg.solve(sums[:, :, :4], sums[:, :, 4:])[:, 0, 0])
print(json.dumps({"std_error": np.concatenate(draws).std(ddof=1), "seconds": time.perf_counter() - started}))
