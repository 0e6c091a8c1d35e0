import pytest

from tests.formats.peers.exchange import AWKWARD, PEERS, exchange

COUNT = 12


@pytest.mark.parametrize("name", PEERS)
def test_models_with_awkward_names_keep_their_optimum_both_ways(name, tmp_path):
    peer = PEERS[name]
    if peer.absent:
        pytest.skip(f"{name} is not installed")
    tally, events = exchange(peer, COUNT, AWKWARD, tmp_path)
    assert [event for event in events if event[0] != "asked"] == []
    assert (tally["read"] + tally["asked"], tally["read ours"]) == (
        2 * COUNT,
        COUNT * len(peer.reads.split()),
    )
