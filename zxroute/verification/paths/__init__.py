"""Path sums (Amy, arXiv:1805.06908): proofs that see through Toffolis, ancillas and feed-forward."""
