"""Users' files to typed records, each of which knows its file, sheet and row.

What others call:

    records         Column, Settings, Row, Number, ReportedBudget
    text            read_text: a text file in any encoding
    table           read_table: a series
    budget          read_budgets: uncertainty budgets
    ncb             read_ncb: a file of the NIST Consensus Builder
    units           factor: conversion between units
    inclusion       the columns that say which results contribute
    account         how each table was read, for `--show`

How a table is read, in order:

    files           the format, from the content
    delimited       text to a grid
    workbook        `xlsx`, `xls` and `ods` to grids, through `sheet_builder`; `formats` shows their numbers
    grid            Sheet and Cell
    headers         the header row and its units, with the names in `synonyms`; `budget_layout` spots a budget
    shapes          headers of two rows, laboratories across the top, and many measurands side by side
    fields          which cell each column has in which line; `marks` has what is merged, hidden or struck through
    unit_columns    a column that holds the unit of its neighbour
    rows            typed cells, through `numbers`, `quadrature` and `dates`;
                    `uncertainty` settles the standard uncertainty
    leftovers       warnings about what is not used, and the account
"""
