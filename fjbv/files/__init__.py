"""Files become arcs and values by node, and results become files.

    bytes → cells → table → column roles → arcs

``content`` and ``archive`` give the bytes. ``tables`` makes ``cells`` of ``delimited`` text in some
``dialect``, of a ``workbook``, or of the ``frames`` of Stata, SPSS and Parquet. The cells hold a
``matrix``, an ``adjlist``, or a ``header`` and a table, which ``fjbv.inputs`` reads as it reads a
DataFrame. ``formats`` leads a file through these stages, and hands a graph format to its one
module, which ends in a ``graph``.
"""
