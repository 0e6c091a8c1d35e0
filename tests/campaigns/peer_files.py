"""Exchange generated models with every installed peer: python -m tests.campaigns.peer_files [COUNT [PEER…]]

A file that is misread, by us or by the peer, is a failure. With hostile names a refusal is none.
"""

import sys
import tempfile
from pathlib import Path

from tests.formats.peers.exchange import AWKWARD, HOSTILE, PEERS, exchange


def main(count="100", *chosen):
    failed = False
    for name in chosen or PEERS:
        if PEERS[name].absent:
            print(f"{name}: not installed")
            continue
        for title, names in (("awkward", AWKWARD), ("hostile", AWKWARD + HOSTILE)):
            with tempfile.TemporaryDirectory() as folder:
                tally, events = exchange(PEERS[name], int(count), names, Path(folder), seed=1)
                print(f"{name}, {title} names: {dict(sorted(tally.items()))}", flush=True)
                faults = [e for e in events if e[0].isupper() or (e[0] == "refused" and title == "awkward")]
                for outcome, path, detail in faults[:2]:
                    print(outcome, detail, Path(path).read_text(errors="replace"), sep="\n")
                failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
