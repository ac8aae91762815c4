"""Pages that open offline. `page` and `svg` serve any page."""
