"""SciPy's side of the benchmarks. Prints the median seconds of a task, and a figure to check it by."""

import json
import sys
import time

import numpy as np
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg


def tandem(side):
    """The generator of bench/chains.js's tandem, in the natural order."""
    state = np.arange(side * side)
    first, second = np.divmod(state, side)
    moves = [
        (first < side - 1, side, 1.0),
        ((first > 0) & (second < side - 1), 1 - side, 2.0),
        (second > 0, -1, 3.0),
    ]
    rates = sum(
        scipy.sparse.csr_matrix((np.full(can.sum(), rate), (state[can], state[can] + shift)), shape=(state.size,) * 2)
        for can, shift, rate in moves
    )
    return rates - scipy.sparse.diags(np.asarray(rates.sum(axis=1)).ravel())


def dense(size):
    rows = np.random.default_rng(1).random((size, size))
    system = (rows / rows.sum(axis=1, keepdims=True)).T - np.eye(size)
    system[-1] = 1
    return lambda: scipy.linalg.solve(system, np.eye(1, size, size - 1)[0])[0]


def sparse(side):
    transposed = tandem(side).T.tocsc()
    system, constants = transposed[1:, 1:], -transposed[1:, 0].toarray().ravel()
    return lambda: 1 / (1 + scipy.sparse.linalg.spsolve(system, constants).sum())


def transient(side, horizon):
    transposed = (tandem(side).T * horizon).tocsr()
    return lambda: scipy.sparse.linalg.expm_multiply(transposed, np.full(side * side, 1 / side**2))[0]


task = globals()[sys.argv[1]](*map(int, sys.argv[2:]))
times = []
for _ in range(3):
    began = time.perf_counter()
    value = task()
    times.append(time.perf_counter() - began)
print(json.dumps({"seconds": sorted(times)[1], "value": float(value)}))
