"""From a claim to its verdict.

`plain` reads the claim, and `problem` states it for the kernel (`lowering`, `reading`, `encoding`). `decide` runs a
`decision`, in which `arguments` tries the plans of the `tactics` and `closing` calls on `prove`. The result is put
into words by `explain`, `witness` and `correction`. `subject` and `migration` serve `verify`.
"""
