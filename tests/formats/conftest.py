import pytest

from kcproof.model.errors import KcproofError


@pytest.fixture(autouse=True)
def messages_name_flags(request, monkeypatch):
    """The readers' messages are tested as the command line shows them; library models have no such use."""
    if request.path.parent.name != "modelling":
        monkeypatch.setattr(KcproofError, "__str__", lambda error: error.message)
