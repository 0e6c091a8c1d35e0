"""What a report tells of each kind of subject and claim.

Every section is `function(record, claim)`, and is named by its `ClaimKind` in `claims/declarations.py`.
The `record` is what the checker's `verify` returned, and every figure and conclusion comes from it. The
`claim` is the JSON. It is read only for what no record holds: trees, multipliers, the entries of factors,
and the author's labels. `build.py` adds the labels of the subject's items to it, as `item names`.
"""
