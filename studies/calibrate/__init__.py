"""Judging a change to a formula, and fitting one. docs/proposals.md states the rules.

Data flows proposal -> evidence -> both formulas' estimates -> comparisons -> verdict -> tables and page.
"""
