"""Reports on checked certificates. Start reading at `build.py`.

`sections` says what there is to tell of each subject and claim, in the neutral terms of `blocks.py`;
`page.py` sets that as HTML and `appendix.py` as LaTeX. Every verdict is the checker's, word for word.
"""
