"""Users' files to typed records, each of which knows its file, sheet and row.

What others call:

    records         Column, Settings, Row, Number, ReportedBudget
    text            read_text: a text file in any encoding
    table           read_table: a series
    budget          read_budgets: uncertainty budgets
    ncb             read_ncb: a file of the NIST Consensus Builder
    units           factor: conversion between units

How a table is read, in order:

    files           the format, from the content
    delimited       text to a grid
    workbook        xlsx, ods and xls to grids; `packages` checks the zipped ones first
    grid            Sheet and Cell
    headers         the header row and its units, with the names in `synonyms`; `budget_layout` spots a budget
    fields          which cell each column has in which line
    rows            typed cells, through `numbers` and `dates`; `uncertainty` settles the standard uncertainty
"""
