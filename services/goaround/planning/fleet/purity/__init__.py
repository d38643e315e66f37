"""Station purity: few types at each station, by limit or by price."""
