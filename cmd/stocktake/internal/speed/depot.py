"""A depot with ten shops under base stock, in SimPy. Prints customers, seconds and cost."""

import collections
import random
import sys
import time

import simpy

SHOPS, RATE, LEAD_TIME, DEPOT_LEVEL, SHOP_LEVEL = 10, 2, 1, 20, 4


class Stage:
    def __init__(self, env: simpy.Environment, level: int, holding: float, backlog: float) -> None:
        self.env, self.net, self.holding, self.backlog = env, level, holding, backlog
        self.cost = self.clock = 0.0
        self.waiting: collections.deque[Stage] = collections.deque()
        self.customers = 0

    def move(self, units: int) -> None:
        rate = self.holding * self.net if self.net > 0 else -self.backlog * self.net
        self.cost += rate * (self.env.now - self.clock)
        self.clock = self.env.now
        self.net += units

    def deliver(self):
        yield self.env.timeout(LEAD_TIME)
        self.move(1)
        if self.waiting:
            self.env.process(self.waiting.popleft().deliver())

    def serve(self, depot: "Stage", rng: random.Random):
        while True:
            yield self.env.timeout(rng.expovariate(RATE))
            self.customers += 1
            self.move(-1)
            if depot.net > 0:
                self.env.process(self.deliver())
            else:
                depot.waiting.append(self)
            depot.move(-1)
            self.env.process(depot.deliver())


def main() -> None:
    env, rng, horizon = simpy.Environment(), random.Random(1), float(sys.argv[1])
    depot = Stage(env, DEPOT_LEVEL, 0.5, 0)
    shops = [Stage(env, SHOP_LEVEL, 1, 10) for _ in range(SHOPS)]
    for shop in shops:
        env.process(shop.serve(depot, rng))
    start = time.perf_counter()
    env.run(until=horizon)
    seconds = time.perf_counter() - start
    print(sum(s.customers for s in shops), seconds, sum(s.cost for s in shops + [depot]) / horizon)


main()
