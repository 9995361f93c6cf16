"""Reading contracts: statements, explanations, a term's progress and the work list."""
