"""The built-in scenario queue-with-stock, by a sparse solve in SciPy. Prints seconds and the mean stock."""
import sys
import time

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.linalg import spsolve

arrival, service, delivery, r, Q = 1, 2, 0.4, 2, 6
levels = r + Q + 1
longest = 123  # which gives about as many states as stocktake explores


def mean_stock():
    # The balance equations, with the chance of the state (0, 0) taken as 1 until the end.
    rows, columns, rates = [0], [0], [1.0]
    for n in range(longest + 1):
        for k in range(levels):
            state = n * levels + k
            moves = []
            if k > 0 and n < longest:
                moves.append((state + levels, arrival))
            if k > 0 and n > 0:
                moves.append((state - levels - 1, service))
            if k <= r:
                moves.append((state + Q, delivery))
            for to, rate in moves:
                for row, flow in ((to, rate), (state, -rate)):
                    if row > 0:
                        rows.append(row)
                        columns.append(state)
                        rates.append(flow)
    size = (longest + 1) * levels
    first = np.zeros(size)
    first[0] = 1
    chance = spsolve(coo_matrix((rates, (rows, columns))).tocsc(), first)
    return chance @ (np.arange(size) % levels) / chance.sum()


fastest = float("inf")
for _ in range(int(sys.argv[1])):
    start = time.perf_counter()
    stock = mean_stock()
    fastest = min(fastest, time.perf_counter() - start)
print(fastest, stock)
