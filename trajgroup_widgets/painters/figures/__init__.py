"""The views as matplotlib figures, for print and for where widgets cannot run."""
