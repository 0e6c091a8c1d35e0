import pytest

from kcproof.model.flags import command_line


@pytest.fixture(autouse=True)
def messages_name_flags(request):
    """The readers' messages are tested as the command line shows them; library models have no such use."""
    with command_line(request.path.parent.name != "modelling"):
        yield
