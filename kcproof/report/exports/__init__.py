"""Parts of a checked certificate, as files for other tools."""
