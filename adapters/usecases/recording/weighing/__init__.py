"""Works out an import's effect in yen, and whether it needs an approver."""
