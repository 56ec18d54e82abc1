"""Recent messages, trades and auctions, read from the journal so that the order path pays nothing for them."""
