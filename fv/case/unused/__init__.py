"""This package finds the keys that a case sets away from their defaults, and never uses.

Each rule names some keys, why they are unused, and the change that would make them act. The rules
read only the values of the resolved case, so a stored case gets the warnings of its first run.
This package has the rules that kinds share. Each kind adds its own.
"""
