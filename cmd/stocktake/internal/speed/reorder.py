"""The built-in scenario reorder-point in SimPy. Prints customers, seconds, cost and fill rate."""

import random
import sys
import time

import simpy

RATE, LEAD_TIME, POINT, LOT = 1.5, 2, 3, 5
HOLDING, BACKLOG, ORDER = 20, 150, 100


class Shop:
    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.net = self.position = POINT + LOT
        self.customers = self.served = 0
        self.cost = self.clock = 0.0

    def integrate(self) -> None:
        rate = HOLDING * self.net if self.net > 0 else -BACKLOG * self.net
        self.cost += rate * (self.env.now - self.clock)
        self.clock = self.env.now

    def serve(self, rng: random.Random):
        while True:
            yield self.env.timeout(rng.expovariate(RATE))
            self.integrate()
            self.customers += 1
            self.served += self.net > 0
            self.net -= 1
            self.position -= 1
            if self.position <= POINT:
                self.position += LOT
                self.cost += ORDER
                self.env.process(self.deliver())

    def deliver(self):
        yield self.env.timeout(LEAD_TIME)
        self.integrate()
        self.net += LOT


def main() -> None:
    env = simpy.Environment()
    shop = Shop(env)
    env.process(shop.serve(random.Random(1)))
    start = time.perf_counter()
    env.run(until=float(sys.argv[1]))
    seconds = time.perf_counter() - start
    print(shop.customers, seconds, shop.cost / shop.clock, shop.served / shop.customers)


main()
