"""Writing certificates, and handing them to the checker."""
