"""LaTeX and Markdown, read into the blocks of tokens that `typed` assembles.

`lexemes` cuts the text as TeX would, `macros` expands them, and `document` finds the formulas among the prose. A
formula is read by one class in three layers: `items` holds what has been read, `naming` adds names (which `names`
represents), and `formulas` adds the rest, with `symbols` and `environments`. `writer` goes the other way.
"""
