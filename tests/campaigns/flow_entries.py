"""Every entry of F·V under both flow cover protocols, for every small instance.

python -m tests.campaigns.flow_entries
"""

from itertools import combinations_with_replacement

from tests.covers.protocols.flows import assert_factorization

CAPACITIES = (0, 1, 2, 3, 7)
RUNS = (("banded", "0"), ("banded", "1/2"), ("banded", "9/10"), ("paper", "1/2"), ("paper", "9/10"))

if __name__ == "__main__":
    instances = entries = 0
    for n in range(1, 5):
        for capacities in combinations_with_replacement(CAPACITIES, n):
            for demand in range(1, sum(capacities) + 1):
                instances += 1
                entries += sum(assert_factorization(capacities, demand, eps, name) for name, eps in RUNS)
    print(f"{instances} instances, {entries} entries; none wrong")
