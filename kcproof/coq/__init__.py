"""The Coq development, and the export of a certificate to a folder that Coq checks.

The `.v` files stand apart from the Python: start at `Statement.v`. The Python only transcribes. It is not
trusted, since Coq checks the witness and the reader sees the subject.
"""
