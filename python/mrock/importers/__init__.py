"""Converts the mesh files of other tools to Gmsh's format, for mrock. See command.py."""
