"""Turns Python functions into LLVM's text form, or says why it cannot.

It knows a fixed set of operations, each written to agree with Python, and declines all others.
"""
