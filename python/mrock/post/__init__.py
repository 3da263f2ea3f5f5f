"""Postprocessing for mrock. The modules with a `main()` are commands; the rest serve them."""
