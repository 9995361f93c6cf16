"""Tariffs as data: the shape of an edition, and the editions that come with the product."""
