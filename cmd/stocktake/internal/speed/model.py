"""The reference job in SimPy. Prints customers, seconds, fill rate, cycle service and stock."""

import random
import sys
import time

import simpy

RATE, REVIEW, LEAD_TIME, LEVEL = 100, 1, 0.5, 165


class Shop:
    def __init__(self, env: simpy.Environment) -> None:
        self.env = env
        self.net = LEVEL
        self.sold_since_review = 0
        self.customers = self.short = self.cycles = self.stockouts = 0
        self.stock_time = self.clock = 0.0

    def integrate(self) -> None:
        self.stock_time += max(self.net, 0) * (self.env.now - self.clock)
        self.clock = self.env.now

    def serve(self, rng: random.Random):
        while True:
            yield self.env.timeout(rng.expovariate(RATE))
            self.integrate()
            self.customers += 1
            self.short += self.net <= 0
            self.net -= 1
            self.sold_since_review += 1

    def review(self):
        while True:
            self.env.process(self.deliver(self.sold_since_review))
            self.sold_since_review = 0
            yield self.env.timeout(REVIEW)

    def deliver(self, units: int):
        yield self.env.timeout(LEAD_TIME)
        self.integrate()
        self.cycles += 1
        self.stockouts += self.net < 0
        self.net += units


def main() -> None:
    env = simpy.Environment()
    shop = Shop(env)
    env.process(shop.serve(random.Random(1)))
    env.process(shop.review())
    start = time.perf_counter()
    env.run(until=float(sys.argv[1]))
    seconds = time.perf_counter() - start
    fill, cycle = 1 - shop.short / shop.customers, 1 - shop.stockouts / shop.cycles
    print(shop.customers, seconds, fill, cycle, shop.stock_time / shop.clock)


main()
