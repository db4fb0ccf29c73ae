"""Python objects become arcs and values by node, under one set of rules.

    table → column roles → arcs

A DataFrame or a list joins at ``table`` (in ``objects``), and so does a file. ``roles`` decides by
``names`` and by content what each column holds. ``edges`` makes the arcs of an edge list, and
``nominations`` those of a survey. All ``weights`` pass one rule, and ``codes`` warns of those that
may mean no tie.
"""
