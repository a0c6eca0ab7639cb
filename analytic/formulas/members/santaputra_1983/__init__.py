"""Santaputra and Yu 1983: hat beams to the AISI Guide of 1981 and Specification of 1980, and two changes.

`webs` and `flanges` hold the editions' rules, `strength` combines them, and `formulas` names the results.
"""
