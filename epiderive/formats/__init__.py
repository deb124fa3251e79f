"""Model files: reading, writing, and the expression language that they share.

`reading` takes bytes to a model: `source` decodes them; the format's reader makes a `draft`; `completion` adds the
user's options and `freezing` removes time, events and pieces (`switches`); `slips` looks the result over.

The readers are `toml`, `xpp/`, `sbml/` and `manuscript`, which takes LaTeX (`latex/`) and plain text through `typed/`.
Formulas in text go through one `grammar`; `expression` is its spelling in model files and claims. All arithmetic on
what was read stays within `limits`, also when `substitution` writes definitions and functions out.

`writing` saves a model by `toml_writer` or a package's `writer` (see `written`), and reads it back. What another
format cannot say travels in its comments as `extras`.

`flows` builds a model in Python, and `alphabet` holds the letters and names that all of these share.
"""
