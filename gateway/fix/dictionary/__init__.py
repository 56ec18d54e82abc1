"""The tags, types, values and groups of each FIX version and venue, and what is made from them."""
