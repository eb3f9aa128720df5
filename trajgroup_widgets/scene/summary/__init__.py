"""The few facts that a reader wants first, and the sentences that say them."""
