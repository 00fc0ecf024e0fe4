"""This package has a folder for each kind of case, and `running`, which solves any of them.

The folder of a kind holds these modules, and any others that only this kind needs:

schema
    `CASE`, the class that validates the case file.
unused_keys
    `unused_keys(case, summary)`, the rules for keys that the run may not read.
build
    `plan(case)` checks the case without solving it. The plan's `case` has every default filled in.
    `solve(plan)` returns the `Result`. A kind that can start from an earlier result also has
    `takes_start(case)`, and its `solve` takes that result as a second argument.
outputs
    The results and the warnings of a solved state.
uncertainty
    The models that those results rest on, for a study of uncertainty.
"""
