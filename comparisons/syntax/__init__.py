"""What a plan is written in: YAML nodes, kinds of option, expressions and derivation steps."""
