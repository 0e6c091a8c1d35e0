"""Communication protocols, their factorizations and their symbolic lemmas."""
