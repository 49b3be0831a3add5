"""The best lot of the built-in scenario decay, by SciPy. Prints seconds, lot and cost."""
import sys
import time

from scipy.integrate import solve_ivp
from scipy.optimize import minimize_scalar

D, K, h, c, theta = 1000, 100, 2, 10, 0.2


def empty(t, y):
    return y[0]


empty.terminal = True


def cost(lot):
    # The tolerances of the integration and of the search give the accuracy that is compared.
    path = solve_ivp(lambda t, y: (-D - theta * y[0], (h + c * theta) * y[0]), (0, 10), (lot, 0),
                     events=empty, rtol=1e-8, atol=1e-8)
    return (K + path.y_events[0][0][1]) / path.t_events[0][0]


fastest = float("inf")
for _ in range(int(sys.argv[1])):
    start = time.perf_counter()
    best = minimize_scalar(cost, bounds=(10, 2000), method="bounded", options={"xatol": 1e-4})
    fastest = min(fastest, time.perf_counter() - start)
print(fastest, best.x, best.fun)
