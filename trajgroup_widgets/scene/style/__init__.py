"""The colours and words that all views share."""
