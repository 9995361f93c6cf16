"""消去: forgetting a former customer."""
