"""Shift design as a plug-in of easylocal: state, costs, GreedyMCMF and neighborhoods."""
