"""The fixed-choice design at a cap of 5, as a loop over replications that is vectorised within each."""
import json
import time

import numpy as np
import scipy.sparse as sparse

N, CAP, BETA, REPLICATIONS = 1000, 5, 0.8, 1000
started = time.perf_counter()
random = np.random.default_rng(1)
results = {name: [] for name in ("naive", "true_eta", "published", "conditional")}
for _ in range(REPLICATIONS):
    degree = random.integers(1, 16, N)
    ego = np.repeat(np.arange(N), degree)
    alter = (ego + random.integers(1, N, len(ego))) % N
    while True:
        repeated = np.ones(len(ego), bool)
        repeated[np.unique(ego * N + alter, return_index=True)[1]] = False
        if not repeated.any():
            break
        alter[repeated] = (ego[repeated] + random.integers(1, N, repeated.sum())) % N
    named = np.arange(len(ego)) - np.repeat(degree.cumsum() - degree, degree) < CAP
    true = sparse.csr_matrix((np.ones(len(ego)), (ego, alter)), shape=(N, N))
    seen = sparse.csr_matrix((np.ones(named.sum()), (ego[named], alter[named])), shape=(N, N))

    x = (random.random(N) < 0.3).astype(float)
    exposure, s, sampled = true @ x, seen @ x, np.minimum(degree, CAP)
    y = BETA * exposure + random.standard_normal(N)
    missing = (degree >= CAP) * (degree[degree >= CAP] - CAP).mean()
    t = s + missing * (x.sum() - x - s) / (N - 1 - sampled)
    for name, regressor in (("naive", s), ("true_eta", exposure), ("conditional", t)):
        b = s @ y / (s @ regressor)
        results[name].append((b, np.linalg.norm(s * (y - b * regressor)) / (s @ regressor) * np.sqrt(N / (N - 1))))
    eta = (sampled * missing).mean() * x.mean() ** 2 / (s * s).mean()
    results["published"].append(np.array(results["naive"][-1]) / (1 + eta))

means = {name: np.mean(rows, axis=0)[0] for name, rows in results.items()}
print(json.dumps({**means, "seconds": time.perf_counter() - started}))
