"""Reads the input files of Abaqus and CalculiX.

meshio's reader serves only the simplest: it knows no parts, instances or surfaces and none of the
types for heat transfer, and each block of nodes replaces the one before.
"""
