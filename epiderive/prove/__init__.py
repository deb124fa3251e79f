"""The search for proofs and counterexamples, in real arithmetic. Nothing here is trusted: the kernel decides."""
