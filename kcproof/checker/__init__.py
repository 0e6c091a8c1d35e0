"""The independent checker: the only part of kcproof that has to be trusted.

It uses the standard library alone and shares no code with what builds the certificates. Start
reading at `bundle.py`, which names every kind of claim and the function that checks it.
"""
